#include "support/evaluating.hpp"

#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/syntax.hpp"
#include "support/files.hpp"

namespace stepdb::testing {
namespace {

mapping::Population population_of_bytes(std::shared_ptr<const express::Schema> schema,
                                        std::string file) {
  const Input input = Input::from_memory("specimen.stp", std::move(file));
  return mapping::read_population(input, part21::survey(input, {}), {}, std::move(schema));
}

std::string agreed(const std::string& quick, const std::string& literal) {
  return quick == literal ? quick : "with shortcuts " + quick + ", but literally " + literal;
}

}  // namespace

std::shared_ptr<const express::Schema> inline_schema(std::string_view declarations,
                                                     bool is_partial) {
  return express::compile_or_throw(
      {{"s.exp", "SCHEMA s;\n" + std::string(declarations) + "\nEND_SCHEMA;"}},
      {.is_partial = is_partial, .refuses_malformed_rules = true});
}

Specimen::Specimen(std::shared_ptr<const express::Schema> schema, std::string file)
    : population_(population_of_bytes(std::move(schema), std::move(file))) {}

Specimen::Specimen(std::string_view declarations, std::string_view records)
    : Specimen(inline_schema(declarations), step_file(records, "S")) {}

std::string Specimen::value(std::string_view expression, rules::Options options,
                            std::string_view scope) const {
  const auto compiled = express::compile_expression(population_.schema(), expression, scope);
  const rules::Context context(population_, options);
  const rules::Result<Value> result = rules::Evaluator(context).value(compiled.formula);
  return result.failure.empty() ? to_json(result.value, json_of_expressions)
                                : "failed: " + result.failure;
}

std::string Specimen::value(std::string_view expression, std::string_view scope) const {
  return agreed(value(expression, rules::Options{}, scope),
                value(expression, {.is_literal = true}, scope));
}

std::string Specimen::verdicts(rules::Options options) const {
  const rules::Context context(population_, options);
  rules::Evaluator evaluator(context);
  std::vector<std::string> found;
  const auto note = [&](const std::string& name, const rules::Verdict& verdict) {
    if (verdict.truth == rules::Truth::false_) found.push_back(name);
    if (verdict.truth == rules::Truth::unknown) found.push_back(name + '?');
    if (verdict.truth == rules::Truth::not_evaluated) found.push_back(name + '!');
  };
  for (part21::Index index = 0; index < population_.instances.size(); ++index) {
    const mapping::Instance& instance = population_.instances[index];
    for (const express::Entity* entity : instance.type->entities) {
      for (const express::WhereRule& rule : entity->where_rules) {
        note(entity->name + '.' + rule.label + '#' + std::to_string(instance.number),
             evaluator.check(rule, index));
      }
    }
  }
  for (const express::Algorithm* rule : population_.schema().global_rules()) {
    for (const express::WhereRule& clause : rule->where_rules) {
      note(rule->name + '.' + clause.label, evaluator.check(clause, *rule));
    }
  }
  return join(found, " ");
}

std::string Specimen::verdicts() const {
  return agreed(verdicts({}), verdicts({.is_literal = true}));
}

}  // namespace stepdb::testing
