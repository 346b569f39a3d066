#include "cli/references.hpp"

#include "cli/output/rows.hpp"
#include "graph/answers.hpp"

namespace stepdb::cli {
namespace {

using graph::Direction;

Cell number_cell(std::uint64_t number) {
  return static_cast<std::int64_t>(number);
}

}  // namespace

std::vector<Parameter> reference_parameters(std::string transitive_help) {
  return {repository_argument(),
          model_argument(),
          instance_argument(),
          option("--role", "ROLE",
                 "Follow only entity.attribute or SCHEMA.ENTITY.ATTRIBUTE; may be repeated",
                 Parameter::Count::any),
          flag("--transitive", std::move(transitive_help)),
          format_option()};
}

Exit list_references(const Arguments& arguments, Console& console, Direction direction) {
  const Format format = format_of(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  store::InstanceReader reader(repository, repository.model(arguments.text("MODEL")));
  const std::uint64_t instance = arguments.instance("INSTANCE");
  const graph::ReferencesQuestion question = {direction, arguments.list("--role"),
                                              arguments.has("--transitive")};
  const graph::References references(reader, instance, question);

  std::vector<std::string> columns = {"instance", "type", "role"};
  if (question.is_transitive) columns.insert(columns.end(), {"depth", "through"});
  RowWriter rows(console, format, std::move(columns));
  references.for_each([&](const graph::ReachedInstance& reached) {
    const auto& [number, type] = reached.instance;
    std::vector<Cell> row = {number_cell(number), type.empty() ? Cell() : Cell(type), reached.role};
    if (question.is_transitive) {
      row.insert(row.end(), {number_cell(reached.depth), number_cell(reached.through)});
    }
    rows.write(row);
  });
  rows.finish();
  return Exit::done;
}

}  // namespace stepdb::cli
