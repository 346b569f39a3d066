#include <fmt/format.h>

#include "cli/output/rows.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "rules/evaluator.hpp"
#include "rules/interpreter/analysis.hpp"
#include "schemas/core_schema.hpp"
#include "store/reading/load.hpp"

namespace stepdb::cli {
namespace {

Error wrong_eval_call(const std::string& message) {
  return {Failure::usage, "bad-argument", message};
}

/// Of the schemas that a path holds, the one that `--in` names, or the only one.
std::shared_ptr<const express::Schema> schema_for_eval(const std::string& path,
                                                       const std::string& scope) {
  if (path.empty()) return schemas::compile_core(express::Depth::everything);
  std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
  if (groups.size() > 1) {
    std::vector<express::Source> named =
        express::gather_schemas({scope}, express::scan_folder(path));
    if (named.empty()) {
      throw wrong_eval_call(
          scope.empty() ? fmt::format("{} holds several schemas; choose one with --in", path)
                        : fmt::format("{} holds no schema called '{}'", path, scope));
    }
    groups = {std::move(named)};
  }
  if (groups.empty()) throw wrong_eval_call(fmt::format("{} holds no schema", path));
  return express::compile_or_throw(std::move(groups.front()));
}

store::StoredModel model_for_eval(store::Connection& repository, const Arguments& arguments) {
  if (arguments.has("--model")) return repository.model(arguments.text("--model"));
  const std::vector<store::StoredModel> models = repository.models();
  if (models.size() != 1) throw wrong_eval_call("--db needs --model, unless it has just one");
  return models.front();
}

mapping::Population population_for_eval(const Arguments& arguments, Console& console) {
  if (!arguments.has("--db")) {
    if (arguments.has("--model")) throw wrong_eval_call("--model needs --db");
    return mapping::Population(schema_for_eval(arguments.text("--schema"), arguments.text("--in")));
  }
  store::Connection repository(arguments.text("--db"), store::Access::read);
  const store::StoredModel model = model_for_eval(repository, arguments);
  if (arguments.has("--schema")) {
    console.report(
        {Severity::note,
         {},
         "stored-schema",
         "--schema is not used: a model is evaluated under the schema that it is stored with"});
  }
  return store::load_population(repository, model, express::Depth::everything, console.progress());
}

void require_instances(const mapping::Population& population, const express::Formula& formula) {
  rules::has_part(*formula.expression, [&](const express::Expression& part) {
    if (part.kind == express::ExpressionKind::instance &&
        population.numbers.find(static_cast<std::uint64_t>(part.integer)) >= part21::external) {
      throw Error(
          Failure::usage, "unknown-instance",
          fmt::format("there is no instance #{}{}", part.integer,
                      population.instances.empty() ? "; name a model with --db and --model" : ""));
    }
    return false;
  });
}

Exit run_eval(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const rules::Options options{arguments.has("--literal"),
                               arguments.number("--max-steps").value_or(0)};
  const mapping::Population population = population_for_eval(arguments, console);
  const express::CompiledExpression expression = express::compile_expression(
      population.schema(), arguments.text("EXPRESSION"), arguments.text("--in"));
  require_instances(population, expression.formula);

  const rules::Context context(population, options);
  const rules::Result<std::string> result = rules::Evaluator(context).json(expression.formula);
  if (!result.failure.empty()) {
    throw Error(Failure::refused, "not-evaluated",
                "cannot evaluate the expression: " + result.failure);
  }
  if (format == Format::csv) {
    RowWriter rows(console, format, {"value"});
    rows.write({Json{result.value}});
    rows.finish();
  } else {
    console.print(result.value + '\n');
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
