#include "archive/repair/survivors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <deque>
#include <filesystem>

#include "archive/repair/page_scan.hpp"
#include "archive/repair/rebuild.hpp"
#include "archive/verify/check_repository.hpp"
#include "archive/verify/definitions.hpp"
#include "base/text.hpp"
#include "store/errors.hpp"
#include "store/file/database_file.hpp"
#include "store/sources/original.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

/// A table, and what tells its rows from others whose values have the same storage classes.
struct SoughtTable {
  const char* name;
  const char* condition;
};

constexpr std::array<SoughtTable, 16> sought_tables = {{
    {"step_original", "1"},
    {"step_schema_file", "1"},
    // An attachment's row differs from a waiver's only in that it ends with a hash.
    {"step_waiver", "length(?5) <> 64 OR ?5 GLOB '*[^0-9a-f]*'"},
    {"step_bound_part", "length(?3) = 64 AND length(?6) = 64"},
    {"step_attachment", "length(?5) = 64 AND ?5 NOT GLOB '*[^0-9a-f]*'"},
    {"step_attachment_piece", "length(?1) = 64"},
    {"step_signature", "length(?5) = 64"},
    {"step_schema", "length(?3) = 64"},
    {"step_model", "length(?5) = 64"},
    {"step_seal", "length(?15) = 64"},
    {"step_log", "length(?9) = 64 AND length(?10) = 64"},
    {"step_finding", "?8 IN ('violated', 'not_evaluated')"},
    {"step_measure_row", "?12 LIKE '[%]'"},
    {"step_envelope", "?5 LIKE '[%]' AND ?7 LIKE '{%}'"},
    {"step_folder", "?2 LIKE '/%'"},
    {"step_earlier_log", "instr(?2, char(9) || 'stepdb ')"},
}};

/// Takes the scanned rows that could be one table's.
class RowCollector {
 public:
  RowCollector(SQLite::Database& database, const SoughtTable& table)
      : columns_(columns_of(database, table.name)),
        fewest_values_(fewest_columns(table.name)),
        key_is_rowid_(std::count_if(columns_.begin(), columns_.end(),
                                    [](const StoredColumn& column) { return column.is_key; }) == 1),
        insert_(database, fmt::format("INSERT OR IGNORE INTO {} SELECT {} WHERE {}", table.name,
                                      join(std::vector<std::string>(columns_.size(), "?"), ", "),
                                      table.condition)) {}

  bool fits(const ScannedRow& row) const {
    using Class = ScannedValue::Class;
    const auto fits_column = [&](const ScannedValue& value, const StoredColumn& column) {
      if (column.is_key && key_is_rowid_) return value.storage == Class::null;
      if (value.storage == Class::null) return !column.is_required;
      // SQLite writes a whole REAL as an integer.
      if (column.type == "REAL")
        return value.storage == Class::real || value.storage == Class::integer;
      return value.storage == (column.type == "INTEGER" ? Class::integer
                               : column.type == "TEXT"  ? Class::text
                                                        : Class::blob);
    };
    return row.values.size() >= fewest_values_ && row.values.size() <= columns_.size() &&
           std::equal(row.values.begin(), row.values.end(), columns_.begin(), fits_column);
  }

  void take(const ScannedRow& row) {
    insert_.reset();
    insert_.clearBindings();
    int index = 0;
    for (const ScannedValue& value : row.values) {
      ++index;
      if (value.storage == ScannedValue::Class::integer)
        store::bind_one(insert_, index, value.integer);
      if (value.storage == ScannedValue::Class::real) insert_.bind(index, value.real);
      if (value.storage == ScannedValue::Class::text) store::bind_one(insert_, index, value.bytes);
      if (value.storage == ScannedValue::Class::blob)
        store::bind_one(insert_, index, store::Blob{value.bytes});
    }
    if (key_is_rowid_) store::bind_one(insert_, 1, row.rowid);
    insert_.exec();
  }

 private:
  std::vector<StoredColumn> columns_;
  std::size_t fewest_values_;
  bool key_is_rowid_;
  SQLite::Statement insert_;
};

void collect_rows(const Input& file, std::size_t page_size, store::Connection& found) {
  store::Transaction transaction(found);
  std::deque<RowCollector> collectors;
  for (const SoughtTable& table : sought_tables) collectors.emplace_back(found.database(), table);
  scan_pages(file, page_size,
             {[&](const ScannedRow& row) {
                return std::ranges::any_of(collectors,
                                           [&](const auto& each) { return each.fits(row); });
              },
              [&](const ScannedRow& row) {
                for (RowCollector& collector : collectors) {
                  if (collector.fits(row)) collector.take(row);
                }
              }});
  transaction.commit();
}

}  // namespace

std::unique_ptr<store::Connection> survivors_in(const Input& file) {
  std::unique_ptr<store::Connection> best;
  std::int64_t most = 0;
  for (const std::size_t page_size : possible_page_sizes(file)) {
    auto found = blank_repository(file.name(), std::filesystem::temp_directory_path());
    collect_rows(file, page_size, *found);
    const auto count = [&](const std::string& table) {
      return store::select_integer(found->database(), "SELECT count(*) FROM " + table).value_or(0);
    };
    const std::int64_t rows = count("step_log") + count("step_model") + count("step_original");
    // Too large a page size finds what happens to start such a page, and no more.
    const bool is_convincing = count("step_log") > 0 && count("step_model") > 0 &&
                               count("step_schema") > 0 && count("step_original") > 0 &&
                               count("step_envelope") > 0;
    if (rows > most) best = std::move(found);
    most = std::max(most, rows);
    if (is_convincing) break;
  }
  return best;
}

StoredModel read_surviving_original(const std::string& path, std::string_view designation,
                                    const ByteSink& sink) {
  const std::unique_ptr<store::Connection> found = survivors_in(Input::from_file(path));
  if (!found) throw store::damage("no row is left in it");
  // The log is checked by hashes and step_model is not, so what the log says goes first.
  std::vector<LogEntry> log = store::load_log(*found);
  for (const LogEntry& entry : log) {
    if (!entry.model || !entry.is_intact()) continue;
    if (entry.action == name_of(store::Action::remove)) {
      store::prepare(found->database(), "DELETE FROM step_model WHERE id = ?", *entry.model).exec();
    } else if (entry.facts.find("\"pieces\"") != std::string::npos) {
      obstacle_to([&] { rebuild_record(*found, *entry.model, 0); });
    }
  }
  StoredModel model = found->model(designation);
  store::read_original(*found, model, sink);
  return model;
}

}  // namespace stepdb::archive
