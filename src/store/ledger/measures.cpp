#include "store/ledger/measures.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/ledger/facts.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

enum class MeasureField : std::uint8_t { integer, real, text, text_or_null };

constexpr std::array<MeasureField, 12> measure_fields = {
    MeasureField::integer,      MeasureField::integer, MeasureField::text,
    MeasureField::text,         MeasureField::integer, MeasureField::integer,
    MeasureField::real,         MeasureField::real,    MeasureField::text_or_null,
    MeasureField::text_or_null, MeasureField::text,    MeasureField::text_or_null};

/// Seventeen digits tell any two doubles apart, and every language can write them so.
std::string real_field(std::optional<double> real) {
  return real ? fmt::format("{:.17g}", *real) : "";
}

void bind_field(SQLite::Statement& insert, int index, MeasureField kind, std::string_view field) {
  const auto bind_number = [&](auto number) {
    std::from_chars(field.data(), field.data() + field.size(), number);
    insert.bind(index, number);
  };
  if (field.empty() && kind != MeasureField::text) return insert.bind(index);
  if (kind == MeasureField::integer) return bind_number(std::int64_t{0});
  if (kind == MeasureField::real) return bind_number(0.0);
  insert.bind(index, unescaped_field(field));
}

}  // namespace

std::string measures_text(const std::vector<PartMeasures>& parts) {
  std::string text;
  for (const PartMeasures& part : parts) {
    // SQL's integers have a sign, and a number in a file has none.
    text +=
        join({std::to_string(part.index), std::to_string(std::int64_t(part.instance)),
              escaped_field(part.product_id), escaped_field(part.name), part.is_root ? "1" : "0",
              part.solids ? std::to_string(*part.solids) : "", real_field(part.volume),
              real_field(part.area), part.centroid ? json_list(*part.centroid) : "",
              part.box ? json_list(*part.box) : "", escaped_field(to_json(part.stated)),
              escaped_field(part.not_measured)},
             "\t");
    text += '\n';
  }
  return text;
}

std::string load_measures(Connection& repository, const StoredModel& model) {
  if (repository.format() < format_with_verdicts) return "";
  SQLite::Statement rows = prepare(
      repository.database(),
      "SELECT place, instance, product_id, name, is_root, solids, volume, area, centroid, box,"
      " stated, not_measured FROM step_measure_row WHERE model = ? ORDER BY place",
      model.id);
  std::string text;
  while (rows.executeStep()) {
    for (int i = 0; i < std::ssize(measure_fields); ++i) {
      const SQLite::Column column = rows.getColumn(i);
      const bool is_null = column.isNull();
      const std::string field =
          column.isFloat() ? real_field(column.getDouble()) : escaped_field(column.getString());
      // The canonical form would not show it.
      if (field.empty() && !is_null && measure_fields.at(i) != MeasureField::text)
        throw damage("a measure of " + model.label() + " is unreadable");
      text += field;
      text += i + 1 < std::ssize(measure_fields) ? '\t' : '\n';
    }
  }
  return text;
}

void replace_measures(Connection& repository, const StoredModel& model, std::string_view text) {
  SQLite::Database& database = repository.database();
  prepare(database, "DELETE FROM step_measure_row WHERE model = ?", model.id).exec();
  SQLite::Statement insert(
      database,
      "INSERT OR IGNORE INTO step_measure_row VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    if (fields.size() != measure_fields.size()) continue;
    reset_with(insert, model.id);
    for (int i = 0; i < std::ssize(fields); ++i)
      bind_field(insert, i + 2, measure_fields.at(i), fields[i]);
    insert.exec();
  }
}

}  // namespace stepdb::store
