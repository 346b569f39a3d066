#include "store/ledger/log.hpp"

#include "archive/verify/check_repository.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

/// A model that was removed is still known to the log, by its name, its label or its id.
std::vector<store::LogEntry> entries_about(store::Connection& repository,
                                           std::vector<store::LogEntry> log,
                                           const std::string& designation) {
  try {
    return store::load_log(repository, repository.model(designation).id);
  } catch (const Error&) {
    std::erase_if(log, [&](const store::LogEntry& entry) {
      return !entry.model || (entry.label != designation &&
                              entry.label.substr(0, entry.label.rfind('@')) != designation &&
                              std::to_string(*entry.model) != designation);
    });
    if (log.empty()) throw;
    return log;
  }
}

void print_entries(const std::vector<store::LogEntry>& log, Format format, Console& console) {
  constexpr std::size_t digits_in_table = 12;
  std::vector<std::string> columns = {"id", "time", "action", "model", "summary", "hash"};
  const bool is_brief = format == Format::table;
  if (!is_brief) columns.insert(columns.end(), {"previous", "program", "model_id", "facts"});
  RowWriter rows(console, format, columns);
  for (const store::LogEntry& entry : log) {
    const Cell no_model = is_brief ? Cell(std::string()) : Cell();
    std::vector<Cell> row = {
        entry.id,      entry.time,
        entry.action,  entry.model ? entry.label : no_model,
        entry.summary, is_brief ? entry.hash.substr(0, digits_in_table) : entry.hash};
    if (!is_brief) {
      // Facts stay text: the hash is of these very bytes.
      row.insert(row.end(), {entry.previous, entry.program,
                             entry.model ? Cell(*entry.model) : Cell(), entry.facts});
    }
    rows.write(row);
  }
  rows.finish();
}

Exit run_log(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  std::vector<store::LogEntry> log = store::load_log(repository);
  std::vector<archive::Damage> damages;
  archive::check_chain(repository, log, damages);
  if (arguments.has("MODEL"))
    log = entries_about(repository, std::move(log), arguments.text("MODEL"));
  print_entries(log, format, console);
  for (const archive::Damage& damage : damages) {
    console.report({Severity::error, {repository.path()}, "damaged", damage.message});
  }
  return damages.empty() ? Exit::done : Exit::data_says_no;
}

}  // namespace

Command log_command() {
  return {"log",
          Group::archive,
          "List what was done to a repository or a model",
          "Each entry's hash covers the one before. Exits with 1 if that chain is broken.",
          {"stepdb log parts.db", "stepdb log parts.db flange --format json"},
          {repository_argument(),
           positional("MODEL", "Only this model's entries; it may have been removed",
                      Parameter::Count::at_most_one),
           format_option()},
          run_log};
}

}  // namespace stepdb::cli
