#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

Error wrong_eval_call(const std::string& message) {
  return {Failure::usage, codes::bad_argument, message};
}

Model model_for_eval(const Arguments& arguments) {
  const Repository repository(arguments.text("--db"));
  if (arguments.has("--model")) return repository.model(arguments.text("--model"));
  const std::vector<Model> models = repository.all_models();
  if (models.size() != 1) throw wrong_eval_call("--db needs --model, unless it has just one");
  return models.front();
}

Value value_with_no_model(const Arguments& arguments, const EvaluationOptions& options) {
  if (arguments.has("--model")) throw wrong_eval_call("--model needs --db");
  try {
    return evaluate(arguments.text("EXPRESSION"), arguments.text("--schema"), options);
  } catch (const Error& error) {
    if (error.diagnostic().code != codes::unknown_instance) throw;
    throw Error(Failure::usage, codes::unknown_instance,
                error.diagnostic().message + "; name a model with --db and --model");
  }
}

Value value_in_model(const Arguments& arguments, const EvaluationOptions& options,
                     Console& console) {
  const Model model = model_for_eval(arguments);
  if (arguments.has("--schema")) {
    console.report(
        {Severity::note,
         {},
         codes::stored_schema,
         "--schema is not used: a model is evaluated under the schema that it is stored with"});
  }
  return model.evaluate(arguments.text("EXPRESSION"), options, console.monitor());
}

Exit run_eval(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const EvaluationOptions options{arguments.text("--in"), arguments.has("--literal"),
                                  arguments.number("--max-steps").value_or(0)};
  const Value value = arguments.has("--db") ? value_in_model(arguments, options, console)
                                            : value_with_no_model(arguments, options);

  const std::string json = to_json(value, json_of_expressions);
  if (format == Format::csv) {
    RowWriter rows(console, format, {"value"});
    rows.write({Json{json}});
    rows.finish();
  } else {
    console.print(json + '\n');
  }
  return Exit::done;
}

}  // namespace

Command eval_command() {
  return {
      .name = "eval",
      .group = Group::validation,
      .summary = "Evaluate an EXPRESS expression, and print its value as JSON",
      .details =
          "The expression may use the schema's functions, constants and entities, and #12 for "
          "an instance of the model. With neither --db nor --schema, the schema is the "
          "built-in core. Put -- before an expression that starts with a minus sign. Exits "
          "with 1 if the evaluation fails.",
      .examples = {"stepdb eval \"SIZEOF(QUERY(n <* [1, 2, 3] | ODD(n)))\"",
                   "stepdb eval \"SIZEOF(advanced_face)\" --db parts.db --model flange",
                   "stepdb eval \"USEDIN(#12, '')\" --db parts.db --model flange"},
      .parameters = {positional("EXPRESSION", "The expression"),
                     option("--db", "DB", "The repository that has the model"),
                     option("--model", "MODEL", "A name, name@version or id"),
                     option("--schema", "PATH",
                            "An EXPRESS file or a folder, where there is no model"),
                     option("--in", "SCHEMA_NAME", "Read names as this SCHEMA does"),
                     flag("--literal", "Follow the schema's text step by step, with no shortcut"),
                     option("--max-steps", "N", "The bound on the evaluation's steps"),
                     format_option()},
      .run = run_eval};
}

}  // namespace stepdb::cli
