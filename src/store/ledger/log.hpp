#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/archive.hpp"
#include "store/connection.hpp"
#include "store/ledger/facts.hpp"

// The repository's history. Each entry's hash covers the hash of the one before, so an entry cannot
// be changed or left out unless all later ones are made anew. Entries are appended in the caller's
// transaction, at a cost that does not grow with the log.

namespace stepdb::store {

enum class Action : std::uint8_t {
  import,
  validate,
  seal,
  remove,
  rebind,
  restore,
  repair,
  migrate,
  measure,
  sign
};

std::string_view name_of(Action action);

/// What stands for the hash of the entry before the first.
constexpr std::string_view no_previous_entry =
    "0000000000000000000000000000000000000000000000000000000000000000";

/// "stepdb 1.0.0"
std::string program_label();
/// "2031-05-17T09:30:00Z"
std::string utc_now(SQLite::Database& database);

/// `model` is empty for an action on the repository as a whole.
void append_log(Connection& repository, Action action, const std::optional<StoredModel>& model,
                const std::string& summary, const Facts& facts = {});

void log_migration(SQLite::Database& database, int old_format, int new_format);
/// The format that the last migration led to; 0 for a database that has no log of ours.
int logged_format(SQLite::Database& database);

/// Writes an entry as it is, in the place of any other with its id.
void put_log_entry(SQLite::Database& database, const LogEntry& entry);

/// Oldest first.
std::vector<LogEntry> load_log(Connection& repository);
std::vector<LogEntry> load_log(Connection& repository, std::int64_t model_id);

/// What other repositories logged about a model that came in a bag: a line for each entry, with
/// its hash after the last tab.
std::string load_earlier_log(Connection& repository, const StoredModel& model);
bool is_intact_log_line(std::string_view line);
/// The lines of `first`, and then those of `second` that it lacks.
std::string merged_log_lines(std::string first, std::string_view second);

/// The highest id that was ever given out, which SQLite keeps apart from the entries.
std::int64_t last_log_id(SQLite::Database& database);

/// The latest value that the log has for each fact about a model, since it was imported or
/// restored.
Facts logged_facts(Connection& repository, std::int64_t model_id);

}  // namespace stepdb::store
