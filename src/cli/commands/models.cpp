#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Exit run_models(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::vector<Model> models = Repository(arguments.text("DB")).all_models();
  std::vector<std::string> columns = {"id",        "name",   "version",    "schema_name",
                                      "instances", "status", "imported_at"};
  // A terminal has no room for these.
  const bool is_wide = format != Format::table;
  if (is_wide) {
    columns.insert(columns.end(), {"sha256", "references", "unknown_instances", "rests_on_core",
                                   "source_name", "encoding"});
  }
  columns.emplace_back("sound");
  RowWriter rows(console, format, columns);
  for (const Model& each : models) {
    const StoredModel& model = each.stored();
    std::vector<Cell> row = {model.id,          model.name,      model.version,
                             model.schema_name, model.instances, name_of(model.status),
                             model.imported_at};
    if (is_wide) {
      row.insert(row.end(), {model.sha256, model.references, model.unknown_instances,
                             json_of(model.rests_on_core), model.source_name, model.encoding});
    }
    row.push_back(model.is_sound ? Cell(json_of(*model.is_sound)) : Cell());
    rows.write(row);
  }
  rows.finish();
  return Exit::done;
}

}  // namespace

Command models_command() {
  return {.name = "models",
          .group = Group::models,
          .summary = "List the models in a repository",
          .details = "JSON and CSV also give each model's hash, counts and source.",
          .examples = {"stepdb models parts.db"},
          .parameters = {repository_argument(), format_option()},
          .run = run_models};
}

}  // namespace stepdb::cli
