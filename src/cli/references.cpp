#include "cli/references.hpp"

#include "cli/output/rows.hpp"

namespace stepdb::cli {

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
  const Model model = model_of(arguments);
  const Instance instance = model.instance(arguments.instance("INSTANCE"));
  const ReferencesQuestion question = {direction, arguments.list("--role"),
                                       arguments.has("--transitive")};

  std::vector<std::string> columns = {"instance", "type", "role"};
  if (question.is_transitive) columns.insert(columns.end(), {"depth", "through"});
  // A question that is refused should print nothing, not even a heading.
  std::optional<RowWriter> started;
  const auto rows = [&]() -> RowWriter& {
    return started ? *started : started.emplace(console, format, columns);
  };
  instance.follow(question, [&](const ReachedInstance& reached) {
    std::vector<Cell> row = {reached.instance.number, unless_empty(reached.instance.type),
                             reached.role};
    if (question.is_transitive)
      row.insert(row.end(), {std::int64_t{reached.depth}, reached.through});
    rows().write(row);
  });
  rows().finish();
  return Exit::done;
}

}  // namespace stepdb::cli
