#include "store/derived/derived_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "store/derived/pmi_rows.hpp"
#include "store/derived/structure_rows.hpp"
#include "store/derived/trait_rows.hpp"
#include "store/migrations.hpp"
#include "store/reading/load.hpp"
#include "store/reading/numbers.hpp"
#include "store/reading/table_reader.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

constexpr int key_columns = 2;

void bind_derived(SQLite::Statement& statement, int place, const QueryValue& value) {
  std::visit(
      [&]<typename Held>(const Held& held) {
        if constexpr (std::is_same_v<Held, std::monostate>) {
          statement.bind(place);
        } else {
          statement.bind(place, held);
        }
      },
      value);
}

bool is_stored_as(const QueryValue& value, const SQLite::Column& stored) {
  if (const auto* text = std::get_if<std::string>(&value))
    return stored.isText() && stored.getString() == *text;
  if (const auto* integer = std::get_if<std::int64_t>(&value))
    return stored.isInteger() && stored.getInt64() == *integer;
  // Another machine may have rounded the last digits otherwise.
  if (const auto* real = std::get_if<double>(&value))
    return stored.isFloat() && std::abs(stored.getDouble() - *real) <= 1e-9 * (1 + std::abs(*real));
  return stored.isNull();
}

bool has_just(SQLite::Statement& stored, const std::vector<DerivedRow>& rows) {
  std::int64_t place = 0;
  for (const DerivedRow& row : rows) {
    if (!stored.executeStep() || stored.getColumnCount() != key_columns + std::ssize(row) ||
        !is_stored_as(place++, stored.getColumn(1)))
      return false;
    for (int i = 0; i < std::ssize(row); ++i) {
      if (!is_stored_as(row[i], stored.getColumn(key_columns + i))) return false;
    }
  }
  return !stored.executeStep();
}

}  // namespace

bool is_derived_table(std::string_view table) {
  return std::find(derived_tables.begin(), derived_tables.end(), table) != derived_tables.end();
}

bool has_derived_tables(Connection& repository) {
  return repository.format() >= format_with_verdicts;
}

QueryValue text_or_null(std::string_view text) {
  return text.empty() ? QueryValue() : std::string(text);
}

QueryValue real_or_null(std::optional<double> number) {
  return number && std::isfinite(*number) ? QueryValue(*number) : QueryValue();
}

QueryValue id_of(const mapping::Node& instance, const StoredModel& model) {
  return instance ? model.id_of(instance.index()) : QueryValue();
}

QueryValue id_of(part21::Index index, const StoredModel& model) {
  return index == part21::external ? QueryValue() : model.id_of(index);
}

DerivedRows derive_rows(const structure::Outline& outline, const StoredModel& model) {
  DerivedRows rows;
  add_structure_rows(rows, outline.structure, model);
  const traits::Owners owners(outline.population, outline.structure);
  add_trait_rows(rows, owners, model);
  add_pmi_rows(rows, owners, model);
  return rows;
}

structure::Outline finish_outline(Connection& repository, const StoredModel& model,
                                  structure::Outliner outliner) {
  InstanceReader reader(repository, model);
  return std::move(outliner).finish(load_envelope(repository, model),
                                    [&](part21::Index index) { return reader.read(index); });
}

structure::Outline load_outline(Connection& repository, const StoredModel& model) {
  constexpr std::size_t instances_per_run = 16384;
  const Snapshot snapshot(repository, model);
  const std::vector<std::uint64_t> numbers = load_numbers(repository, model);
  const part21::NumberIndex indexes = load_number_index(repository, model);
  mapping::TypeTable types(repository.schema_of(model, express::Depth::declarations));
  TableReader reader(repository, model, types,
                     {[&](part21::Index index) { return numbers[index]; },
                      [&](std::uint64_t number) { return indexes.find(number); }});
  structure::Outliner outliner(types.schema());
  std::vector<mapping::Instance> run;
  Arena arena;
  for (part21::Index first = 0; first < numbers.size(); first += run.size(), arena.clear()) {
    run.resize(std::min(instances_per_run, numbers.size() - first));
    reader.identify(first, run);
    reader.read_values(first, run, arena);
    for (const mapping::Instance& instance : run) outliner.add(instance);
  }
  return finish_outline(repository, model, std::move(outliner));
}

void write_derived_rows(Connection& repository, const StoredModel& model,
                        const structure::Outline& outline) {
  for (const auto& [table, rows] : derive_rows(outline, model)) {
    if (rows.empty()) continue;
    const std::vector<std::string> marks(key_columns + rows.front().size(), "?");
    SQLite::Statement insert(repository.database(),
                             fmt::format("INSERT INTO {} VALUES ({})", table, join(marks, ", ")));
    std::int64_t place = 0;
    for (const DerivedRow& row : rows) {
      reset_with(insert, model.id, place++);
      int column = key_columns;
      for (const QueryValue& value : row) bind_derived(insert, ++column, value);
      insert.exec();
    }
  }
}

void delete_derived_rows(Connection& repository, const StoredModel& model) {
  for (const std::string_view table : derived_tables) {
    prepare(repository.database(), fmt::format("DELETE FROM {} WHERE _model = ?", table), model.id)
        .exec();
  }
}

std::vector<std::string_view> differing_derived_tables(Connection& repository,
                                                       const StoredModel& model,
                                                       const structure::Outline& outline) {
  DerivedRows rows = derive_rows(outline, model);
  std::vector<std::string_view> differing;
  for (const std::string_view table : derived_tables) {
    SQLite::Statement stored = select_derived(repository, table, "*", model);
    if (!has_just(stored, rows[table])) differing.push_back(table);
  }
  return differing;
}

SQLite::Statement select_derived(Connection& repository, std::string_view table,
                                 std::string_view columns, const StoredModel& model) {
  return prepare(repository.database(),
                 fmt::format("SELECT {} FROM main.{} WHERE _model = ? ORDER BY n", columns, table),
                 model.id);
}

}  // namespace stepdb::store
