#include "store/views/query.hpp"

#include <fmt/format.h>

#include <set>

#include "cli/output/rows.hpp"
#include "rules/sql_functions.hpp"
#include "store/views/confine.hpp"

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
  const std::string sql = arguments.text("SQL");
  store::Connection repository(arguments.text("DB"), store::Access::read);
  std::optional<store::Confinement> confinement;
  if (arguments.has("--model")) {
    confinement.emplace(repository, repository.model(arguments.text("--model")), sql);
  }
  rules::register_sql_functions(repository);
  store::Query query(repository, confinement ? confinement->sql() : sql);
  std::vector<store::Query::Value> values;
  // A query that fails at once should print nothing, not even a heading.
  bool has_row = query.next(values);

  const bool is_json = format == Format::json || format == Format::jsonl;
  RowWriter rows(console, format, is_json ? distinct_names(query.columns()) : query.columns());
  std::vector<Cell> cells;
  for (; has_row; has_row = query.next(values)) {
    cells.clear();
    for (store::Query::Value& value : values) {
      std::visit([&](auto& held) { cells.emplace_back(std::move(held)); }, value);
    }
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
