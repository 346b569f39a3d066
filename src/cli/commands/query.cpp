#include <fmt/format.h>

#include <set>

#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

/// A JSON object would lose one of two columns with one name, so the second becomes "name:2".
std::vector<std::string> distinct_names(std::vector<std::string> columns) {
  std::set<std::string> taken;
  for (std::string& column : columns) {
    const std::string name = column;
    for (int count = 2; !taken.insert(column).second; ++count) {
      column = fmt::format("{}:{}", name, count);
    }
  }
  return columns;
}

Exit run_query(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  // To the library, no name means all models.
  if (arguments.has("--model") && arguments.text("--model").empty()) {
    throw Error(Failure::usage, codes::unknown_model, "--model names no model");
  }
  Rows answer =
      Repository(arguments.text("DB")).select(arguments.text("SQL"), arguments.text("--model"));
  std::vector<QueryValue> values;
  // A query that fails at once should print nothing, not even a heading.
  bool has_row = answer.next(values);

  const bool is_json = format == Format::json || format == Format::jsonl;
  RowWriter rows(console, format, is_json ? distinct_names(answer.columns()) : answer.columns());
  for (std::vector<Cell> cells; has_row; has_row = answer.next(values)) {
    cells.assign(std::move_iterator(values.begin()), std::move_iterator(values.end()));
    rows.write(cells);
  }
  rows.finish();
  return Exit::done;
}

}  // namespace

Command query_command() {
  return {.name = "query",
          .group = Group::questions,
          .summary = "Run one SQL statement that only reads",
          .details =
              "Every entity has a view of its own name. Here, and not in other SQLite "
              "clients, step_value(_id, 'attribute') also gives derived attributes.",
          .examples = {"stepdb query parts.db \"SELECT id, name FROM product\"",
                       "stepdb query parts.db \"SELECT count(*) FROM face\" --model flange"},
          .parameters = {repository_argument(), positional("SQL", "The statement"),
                         option("--model", "MODEL", "See this model only"), format_option()},
          .run = run_query};
}

}  // namespace stepdb::cli
