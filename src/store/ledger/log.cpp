#include "store/ledger/log.hpp"

#include <fmt/format.h>

#include <array>

#include "base/digest.hpp"
#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "stepdb/version.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

std::string facts_as_json(const Facts& facts) {
  std::string json;
  JsonWriter writer(json);
  writer.begin_object();
  for (const auto& [name, value] : facts) {
    writer.member(name);
    writer.string(value);
  }
  writer.end_object();
  return json;
}

void append_entry(SQLite::Database& database, Action action,
                  const std::optional<StoredModel>& model, const std::string& summary,
                  const Facts& facts) {
  const auto last = select_texts(database, "SELECT hash FROM step_log ORDER BY id DESC LIMIT 1");
  LogEntry entry{.id = last_log_id(database) + 1,
                 .time = utc_now(database),
                 .program = program_label(),
                 .action = std::string(name_of(action)),
                 .model = model ? std::optional(model->id) : std::nullopt,
                 .label = model ? printable(model->label()) : "",
                 .summary = printable(summary),
                 .facts = facts_as_json(facts),
                 .previous = last.empty() ? std::string(no_previous_entry) : last.front()};
  entry.hash = entry.computed_hash();
  put_log_entry(database, entry);
}

std::vector<LogEntry> read_entries(SQLite::Statement rows) {
  std::vector<LogEntry> entries;
  while (rows.executeStep()) {
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    std::optional<std::int64_t> model;
    if (!rows.isColumnNull(4)) model = rows.getColumn(4).getInt64();
    entries.push_back({rows.getColumn(0).getInt64(), text(1), text(2), text(3), model, text(5),
                       text(6), text(7), text(8), text(9)});
  }
  return entries;
}

}  // namespace

std::string_view name_of(Action action) {
  constexpr std::array<std::string_view, 10> names = {"import",  "validate", "seal",   "remove",
                                                      "rebind",  "restore",  "repair", "migrate",
                                                      "measure", "sign"};
  return names.at(static_cast<std::size_t>(action));
}

std::string program_label() {
  return fmt::format("stepdb {}", program_version());
}

std::string utc_now(SQLite::Database& database) {
  return select_texts(database, "SELECT strftime('%Y-%m-%dT%H:%M:%SZ', 'now')").front();
}

void append_log(Connection& repository, Action action, const std::optional<StoredModel>& model,
                const std::string& summary, const Facts& facts) {
  append_entry(repository.database(), action, model, summary, facts);
}

void log_migration(SQLite::Database& database, int old_format, int new_format) {
  append_entry(database, Action::migrate, std::nullopt,
               old_format == 0 ? fmt::format("created with format {}", new_format)
                               : fmt::format("from format {} to {}", old_format, new_format),
               {});
}

int logged_format(SQLite::Database& database) {
  if (!select_integer(database,
                      "SELECT 1 FROM pragma_table_info('step_log') WHERE name = 'previous'")) {
    return 0;
  }
  const std::vector<LogEntry> last = read_entries(prepare(
      database, "SELECT * FROM step_log WHERE action = 'migrate' ORDER BY id DESC LIMIT 1"));
  if (last.empty() || !last.front().is_intact()) return 0;
  return static_cast<int>(parse_unsigned(split(last.front().summary, ' ').back()).value_or(0));
}

void put_log_entry(SQLite::Database& database, const LogEntry& entry) {
  prepare(database, "DELETE FROM step_log WHERE id = ?", entry.id).exec();
  prepare(database, "INSERT INTO step_log VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", entry.id,
          entry.time, entry.program, entry.action, entry.model, entry.label, entry.summary,
          entry.facts, entry.previous, entry.hash)
      .exec();
}

std::vector<LogEntry> load_log(Connection& repository) {
  return read_entries(prepare(repository.database(), "SELECT * FROM step_log ORDER BY id"));
}

std::vector<LogEntry> load_log(Connection& repository, std::int64_t model_id) {
  return read_entries(prepare(repository.database(),
                              "SELECT * FROM step_log WHERE model = ? ORDER BY id", model_id));
}

std::string load_earlier_log(Connection& repository, const StoredModel& model) {
  return join(select_texts(repository.database(),
                           "SELECT lines FROM step_earlier_log WHERE model = ?", model.id),
              "");
}

bool is_intact_log_line(std::string_view line) {
  const std::size_t tab = line.rfind('\t');
  return tab != line.npos &&
         sha256(std::string(line.substr(0, tab)) + '\n') == line.substr(tab + 1);
}

std::string merged_log_lines(std::string first, std::string_view second) {
  for (const std::string_view line : split(second, '\n')) {
    if (!line.empty() && first.find(line) == std::string::npos) first.append(line).append(1, '\n');
  }
  return first;
}

std::int64_t last_log_id(SQLite::Database& database) {
  return select_integer(database,
                        "SELECT max(id) FROM (SELECT max(id) AS id FROM step_log UNION ALL"
                        " SELECT seq FROM sqlite_sequence WHERE name = 'step_log')")
      .value_or(0);
}

Facts logged_facts(Connection& repository, std::int64_t model_id) {
  SQLite::Statement rows = prepare(repository.database(),
                                   "SELECT f.key, f.value FROM step_log l, json_each(l.facts) f"
                                   " WHERE l.model = ?1 AND l.id >= (SELECT max(id) FROM step_log"
                                   "  WHERE model = ?1 AND action IN ('import', 'restore'))"
                                   " ORDER BY l.id",
                                   model_id);
  Facts facts;
  while (rows.executeStep()) facts[rows.getColumn(0).getString()] = rows.getColumn(1).getString();
  return facts;
}

}  // namespace stepdb::store

namespace stepdb {

std::string LogEntry::line() const {
  return join({std::to_string(id), time, program, action, model ? std::to_string(*model) : "",
               label, summary, facts, previous},
              "\t");
}

std::string LogEntry::computed_hash() const {
  return sha256(line() + '\n');
}

}  // namespace stepdb
