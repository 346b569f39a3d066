#include "archive/verify/compare_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "archive/verify/definitions.hpp"
#include "base/json_text.hpp"
#include "base/pipeline.hpp"
#include "base/text.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/entity_tables.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

using mapping::SqlValue;

/// Differences by `_id`. Instances' numbers are taken from the original, and only if there are any.
class RowDifferences {
 public:
  template <typename Describe>
  void add(store::Id id, Describe describe) {
    if (count_++ < most_listed) listed_.emplace_back(id, describe());
  }

  void report(const StoredModel& model, const store::Reading& reading,
              std::vector<Damage>& damages) const {
    if (listed_.empty()) return;
    std::vector<std::uint64_t> numbers;
    part21::Reader reader(reading.input, reading.survey, reading.options);
    Arena arena;
    for (part21::Record record; reader.next(record, arena); arena.clear()) {
      numbers.push_back(record.number);
    }
    for (const auto& [id, message] : listed_) {
      damages.push_back(damage_to(model, DamageKind::tables, message));
      if (id >= model.first_id && id - model.first_id < std::ssize(numbers)) {
        damages.back().instance = numbers[model.index_of(id)];
      }
    }
    if (count_ <= most_listed) return;
    damages.push_back(damage_to(model, DamageKind::tables,
                                fmt::format("and {} more rows differ", count_ - most_listed)));
  }

 private:
  static constexpr std::uint64_t most_listed = 20;

  std::vector<std::pair<store::Id, std::string>> listed_;
  std::uint64_t count_ = 0;
};

std::string shown_value(const std::optional<SqlValue>& value) {
  if (!value) return "a BLOB";
  if (value->is(SqlValue::Kind::null)) return "NULL";
  if (value->is(SqlValue::Kind::text)) return store::sql_text(abbreviated(value->text(), 60));
  if (value->is(SqlValue::Kind::integer)) return std::to_string(value->integer());
  std::string text;
  append_json_real(text, value->real());
  return text;
}

/// Merges the rows that a table should have for one model with those that it has, both by key.
class TableMerge {
 public:
  TableMerge(SQLite::Database& database, const mapping::Table& table, const StoredModel& model,
             RowDifferences& differences)
      : table_(table.name),
        width_(table.columns.size()),
        differences_(differences),
        rows_(database, plan(database, table)) {
    rows_.start(model.first_id, model.last_id);
    has_row_ = rows_.next();
  }

  void expect(std::span<const SqlValue> values) {
    for (; !values.empty(); values = values.subspan(width_)) {
      const std::span<const SqlValue> row = values.first(width_);
      int order = 0;
      while ((order = order_against(row)) < 0) skip_stray();
      if (order > 0) {
        differences_.add(row[owner_].integer(), [&] { return "a row is missing from " + table_; });
        continue;
      }
      compare_values(row);
      has_row_ = rows_.next();
    }
  }

  void finish() {
    while (has_row_) skip_stray();
  }

 private:
  /// Selects the mapper's columns, then those that only other editions use, which must be NULL.
  std::string plan(SQLite::Database& database, const mapping::Table& table) {
    store::EntityTables tables(database);
    for (const mapping::Column& column : table.columns) {
      if (column.name == "source" && table_ == reference_table) owner_ = columns_.size();
      columns_.push_back(tables.stored_name(table_, column));
    }
    for (const StoredColumn& column : columns_of(database, table_)) {
      key_width_ += column.is_key ? 1 : 0;
      if (std::count(columns_.begin(), columns_.end(), column.name) == 0) {
        columns_.push_back(column.name);
      }
    }
    key_width_ = std::min(key_width_, width_);
    return select_range_sql(table_, '[' + join(columns_, "], [") + ']');
  }

  std::optional<SqlValue> stored(std::size_t column) const {
    try {
      return rows_.value(static_cast<int>(column));
    } catch (const Error&) {
      return std::nullopt;
    }
  }

  /// Negative if the stored row comes first, positive if `row` does or none is left.
  int order_against(std::span<const SqlValue> row) const {
    if (!has_row_) return 1;
    for (std::size_t i = 0; i < key_width_; ++i) {
      const std::optional<SqlValue> key = stored(i);
      if (!key || !key->is(SqlValue::Kind::integer) || key->integer() < row[i].integer()) return -1;
      if (key->integer() > row[i].integer()) return 1;
    }
    return 0;
  }

  void skip_stray() {
    differences_.add(rows_.integer(static_cast<int>(owner_)),
                     [&] { return table_ + " has a row that the original does not give"; });
    has_row_ = rows_.next();
  }

  void compare_values(std::span<const SqlValue> row) {
    for (std::size_t i = key_width_; i < columns_.size(); ++i) {
      const SqlValue expected = i < width_ ? row[i] : SqlValue();
      if (stored(i) == expected) continue;
      return differences_.add(row[owner_].integer(), [&] {
        return fmt::format("{}.{} is {}, but the original gives {}", table_, columns_[i],
                           shown_value(stored(i)), shown_value(expected));
      });
    }
  }

  std::string table_;
  std::size_t width_;
  std::vector<std::string> columns_;
  std::size_t key_width_ = 0;
  std::size_t owner_ = 0;  ///< The column that says which instance a row belongs to.
  RowDifferences& differences_;
  store::Cursor rows_;
  bool has_row_ = false;
};

auto header_fields(const part21::Header& h) {
  return std::tie(h.description, h.implementation_level, h.name, h.time_stamp, h.author,
                  h.organization, h.preprocessor_version, h.originating_system, h.authorization,
                  h.schemas);
}

/// Whether these are what the release of format 1 made of the original: see ReadOptions.
bool is_read_without_print_directives(const store::Reading& reading, const part21::Header& header,
                                      const part21::Envelope& envelope) {
  part21::ReadOptions options = reading.options;
  options.knows_print_directives = false;
  try {
    const part21::Survey survey = part21::survey(reading.input, options);
    part21::Reader reader(reading.input, survey, options);
    Arena arena;
    for (part21::Record record; reader.next(record, arena);) arena.clear();
    return header_fields(header) == header_fields(survey.header) && envelope == reader.envelope();
  } catch (const Error& error) {
    // That release stored nothing of a file that it refused.
    if (error.failure() != Failure::refused) throw;
    return false;
  }
}

/// What step_model and step_envelope have from the original.
void compare_summary(store::Connection& repository, const StoredModel& model,
                     const store::Reading& reading, const store::RowMapper& mapper,
                     std::vector<Damage>& damages) {
  const auto require = [&](bool agrees, std::string_view what) {
    if (agrees) return;
    damages.push_back(
        damage_to(model, DamageKind::tables, fmt::format("{} is not the original's", what)));
  };
  const auto size = store::select_integer(
      repository.database(), "SELECT source_size FROM step_model WHERE id = ?", model.id);
  require(std::cmp_equal(size.value_or(-1), reading.input.size()), "step_model.source_size");
  require(model.instances == reading.survey.instance_count, "step_model.instances");
  require(model.schema_name == reading.schema->name(), "step_model.schema_name");
  require(std::cmp_equal(model.references, mapper.reference_count()), "step_model.reference_count");
  require(std::cmp_equal(model.unknown_instances, mapper.unknown_instances()),
          "step_model.unknown_instances");
  const part21::Header header = store::load_header(repository, model);
  const part21::Envelope envelope = store::load_envelope(repository, model);
  const bool has_header = header_fields(header) == header_fields(reading.survey.header);
  const bool has_envelope = envelope == mapper.envelope();
  if (!has_envelope && is_read_without_print_directives(reading, header, envelope)) return;
  require(has_header, "the header in step_model");
  require(has_envelope, "step_envelope");
}

}  // namespace

store::Reading reading_of(store::Connection& repository, const StoredModel& model, Input original) {
  store::Reading reading{std::move(original), {.encoding = model.encoding}};
  if (store::select_integer(repository.database(), "SELECT 1 FROM step_envelope WHERE model = ?",
                            model.id)) {
    reading.options = store::reading_options_of(repository, model);
  }
  reading.survey = part21::survey(reading.input, reading.options);
  reading.schema = repository.schema_of(model, express::Depth::declarations);
  return reading;
}

void RowComparer::compare(const StoredModel& model, const store::Reading& reading,
                          std::vector<Damage>& damages, const Progress& progress) {
  SQLite::Database& database = repository_.database();
  store::TypeIds type_ids(repository_, model.schema_id);
  structure::Outliner outliner(reading.schema);
  store::RowMapper mapper(reading, model, type_ids, &outliner);
  RowDifferences differences;
  std::map<std::string, TableMerge> merges;
  run_pipeline<store::RowBatch>(
      [&](store::RowBatch& batch) { return mapper.next(batch); },
      [&](const store::RowBatch& batch) {
        for (const store::TableRows& rows : batch.tables) {
          if (rows.values.empty()) continue;
          merges.try_emplace(rows.table->name, database, *rows.table, model, differences)
              .first->second.expect(rows.values);
        }
        if (progress) progress("verifying " + model.label(), batch.steps_done, mapper.steps());
      });
  for (auto& [name, merge] : merges) merge.finish();

  if (keys_.empty()) {
    for (const std::string& table : row_tables(database)) {
      keys_.try_emplace(table, database, select_range_sql(table, key_of(table)));
    }
  }
  for (auto& entry : keys_) {
    if (merges.contains(entry.first)) continue;
    for (entry.second.start(model.first_id, model.last_id); entry.second.next();) {
      differences.add(entry.second.integer(0),
                      [&] { return entry.first + " has a row that the original does not give"; });
    }
  }
  differences.report(model, reading, damages);
  if (type_ids.has_new_ids()) {
    damages.push_back(
        damage_to(model, DamageKind::tables, "step_type or step_role lacks a row for it"));
  }
  compare_summary(repository_, model, reading, mapper, damages);
  // The outline takes some instances from the tables, so those have to be right.
  if (!store::has_derived_tables(repository_) || has_damage(damages, DamageKind::tables, model.id))
    return;
  for (const std::string_view table : store::differing_derived_tables(
           repository_, model, store::finish_outline(repository_, model, std::move(outliner)))) {
    damages.push_back(damage_to(model, DamageKind::tables,
                                fmt::format("{} is not what the original gives", table)));
  }
}

}  // namespace stepdb::archive
