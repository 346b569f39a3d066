#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

void print_entries(const std::vector<LogEntry>& log, Format format, Console& console) {
  constexpr std::size_t digits_in_table = 12;
  std::vector<std::string> columns = {"id", "time", "action", "model", "summary", "hash"};
  const bool is_brief = format == Format::table;
  if (!is_brief) columns.insert(columns.end(), {"previous", "program", "model_id", "facts"});
  RowWriter rows(console, format, columns);
  for (const LogEntry& entry : log) {
    const Cell no_model = is_brief ? Cell(std::string()) : Cell();
    std::vector<Cell> row = {
        entry.id,      entry.time,
        entry.action,  entry.model ? Cell(entry.label) : no_model,
        entry.summary, is_brief ? entry.hash.substr(0, digits_in_table) : entry.hash};
    if (!is_brief) {
      // Facts stay text: the hash is of these very bytes.
      row.insert(row.end(), {entry.previous, entry.program, entry.model, entry.facts});
    }
    rows.write(row);
  }
  rows.finish();
}

Exit run_log(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const Log log = Repository(arguments.text("DB")).log(arguments.text("MODEL"));
  print_entries(log.entries, format, console);
  for (const Damage& damage : log.damages) {
    console.report({Severity::error, {arguments.text("DB")}, codes::damaged, damage.message});
  }
  return log.damages.empty() ? Exit::done : Exit::data_says_no;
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
