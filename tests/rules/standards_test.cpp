// Runs the cases in tests/data/standards, whose README gives their format, and checks that they
// cover the five texts in ../shared/standards.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <set>
#include <stdexcept>

#include "base/io/input.hpp"
#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/syntax.hpp"
#include "mapping/population.hpp"
#include "rules/evaluator.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing::standards {
namespace {

using Records = std::map<std::string, std::string>;

struct Case {
  std::string place;
  std::string verb;
  std::string subject;   ///< The rule, or the expression. After "never", a verb and a rule.
  std::string argument;  ///< The instance, or the expected JSON.
  Records records;
  std::string scope;
  std::string on = "both";
  std::string published = "resources";
};

struct Line {
  std::size_t number = 0;
  bool is_indented = false;
  std::string text;
};

std::pair<std::string, std::string> cut(std::string_view text, std::string_view separator) {
  const std::size_t at = std::min(text.find(separator), text.size());
  const std::size_t after = std::min(at + separator.size(), text.size());
  return {std::string(trim(text.substr(0, at))), std::string(trim(text.substr(after)))};
}

bool is_record(std::string_view text) {
  const std::size_t after_number = text.find_first_not_of("0123456789", 1);
  return text.starts_with('#') && after_number < text.size() && text[after_number] == '=';
}

/// Without remarks, and with continuation lines joined to what they continue.
std::vector<Line> logical_lines(std::string_view contents) {
  std::vector<Line> lines;
  std::size_t number = 0;
  for (const std::string_view raw : split(contents, '\n')) {
    ++number;
    const std::string text(trim(raw));
    if (text.empty() || text.starts_with("--")) continue;
    const bool is_indented = raw.front() == ' ';
    if (is_indented && !is_record(text) && !lines.empty()) {
      lines.back().text += ' ' + text;
    } else {
      lines.push_back({number, is_indented, text});
    }
  }
  return lines;
}

std::vector<std::filesystem::path> files_in(const std::string& folder, const std::string& ending) {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ending) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

void read_cases(const std::filesystem::path& path, std::vector<Case>& cases) {
  Case setting;
  for (const Line& line : logical_lines(contents_of(path))) {
    setting.place = path.filename().string() + ':' + std::to_string(line.number);
    const auto [verb, rest] = cut(line.text, " ");
    const auto add = [&](const std::pair<std::string, std::string>& operands) {
      Case& added = cases.emplace_back(setting);
      added.verb = cut(line.text, " ").first;
      std::tie(added.subject, added.argument) = operands;
    };
    if (is_record(line.text)) {
      Case& owner = line.is_indented ? cases.at(cases.size() - 1) : setting;
      owner.records[cut(line.text, "=").first] = line.text;
    } else if (verb == "in") {
      setting.scope = rest;
    } else if (verb == "against") {
      setting.published = rest;
    } else if (verb == "on" && (rest == "both" || rest == "core" || rest == "published")) {
      setting.on = rest;
    } else if (verb == "holds" || verb == "fails" || verb == "unknown") {
      add(cut(rest, " #"));
    } else if (verb == "value") {
      add(cut(rest, "=>"));
    } else if (verb == "never") {
      add(cut(rest, ":"));
    } else {
      throw std::runtime_error(setting.place + ": cannot read '" + line.text + "'");
    }
  }
}

std::vector<Case> all_cases() {
  std::vector<Case> cases;
  for (const auto& path : files_in(source_path("tests/data/standards"), ".cases")) {
    read_cases(path, cases);
  }
  return cases;
}

mapping::Population read_model(const Case& test, const SchemaPointer& schema) {
  std::string records;
  for (const auto& [number, record] : test.records) records += record + '\n';
  const Input input = Input::from_memory(test.place, step_file(records));
  return mapping::read_population(input, part21::survey(input, {}), {}, schema);
}

/// What the model's records get wrong about the schema, which would make a case prove nothing.
std::string misfits(const mapping::Population& population) {
  std::string text;
  for (const Finding& finding : population.reading_findings) text += finding.message + '\n';
  for (const mapping::InstanceType& type : population.types.all()) {
    for (const mapping::FormFault& fault : type.faults) text += fault.message + '\n';
    for (const std::string& name : type.unknown_names) text += "there is no " + name + '\n';
  }
  return text;
}

const express::WhereRule& labelled(const std::vector<express::WhereRule>& rules,
                                   const std::string& label) {
  const auto rule = std::ranges::find(rules, label, &express::WhereRule::label);
  if (rule == rules.end()) throw std::runtime_error("there is no rule " + label);
  return *rule;
}

rules::Verdict judge(const Case& test, const rules::Context& context) {
  rules::Evaluator evaluator(context);
  const auto [owner, label] = cut(test.subject, ".");
  for (const express::Algorithm* rule : context.schema().global_rules()) {
    if (rule->name == owner) return evaluator.check(labelled(rule->where_rules, label), *rule);
  }
  const express::Entity* entity = context.schema().find_entity(owner);
  if (entity == nullptr) throw std::runtime_error("there is no entity " + owner);
  for (const rules::Index index : context.extent(*entity)) {
    if (context.population().instances[index].number == parse_unsigned(test.argument)) {
      return evaluator.check(labelled(entity->where_rules, label), index);
    }
  }
  throw std::runtime_error('#' + test.argument + " is no " + owner);
}

std::string verb_for(const rules::Verdict& verdict) {
  switch (verdict.truth) {
    case rules::Truth::true_:
      return "holds";
    case rules::Truth::false_:
      return "fails";
    case rules::Truth::unknown:
      return "unknown";
    default:
      return "not evaluated: " + verdict.failure;
  }
}

/// JSON without spaces between its tokens, and with each number rounded to 12 places.
std::string canonical(const std::string& json) {
  std::string text;
  bool is_in_string = false;
  for (const char* next = json.c_str(); *next != '\0';) {
    if (!is_in_string && (*next == '-' || std::isdigit(static_cast<unsigned char>(*next)) != 0)) {
      char* end = nullptr;
      text += std::to_string(std::llround(std::strtod(next, &end) * 1e12)) + "e-12";
      next = std::max<const char*>(end, next + 1);
      continue;
    }
    if (*next == '"') is_in_string = !is_in_string;
    if (is_in_string || *next != ' ') text += *next;
    ++next;
  }
  return text;
}

/// Empty if the case comes out as it should; otherwise what came out instead.
std::string surprise(const Case& test, const SchemaPointer& schema, bool is_literal) try {
  const mapping::Population population = read_model(test, schema);
  if (const std::string text = misfits(population); !text.empty()) return "ill-formed: " + text;
  const rules::Context context(population, {.is_literal = is_literal});
  if (test.verb != "value") {
    const std::string verb = verb_for(judge(test, context));
    return verb == test.verb ? "" : verb;
  }
  const auto expression = express::compile_expression(*schema, test.subject, test.scope);
  const auto result = rules::Evaluator(context).value(expression.formula);
  if (!result.failure.empty()) return "not evaluated: " + result.failure;
  const std::string json = to_json(result.value, json_of_expressions);
  return canonical(json) == canonical(test.argument) ? "" : json;
} catch (const std::exception& error) {
  return error.what();
}

void run_case(const Case& test, const SchemaPointer& schema) {
  if (test.verb == "never") return;
  INFO(test.place << ": " << test.verb << ' ' << test.subject << ' ' << test.argument);
  for (const bool is_literal : {false, true}) {
    const std::string got = surprise(test, schema, is_literal);
    CAPTURE(is_literal, got);
    CHECK(got.empty());
  }
}

/// The JSON of "#1.domain" and "#1.range", for each of a model's functions.
std::map<std::string, std::string> spaces_of_functions(const Case& test,
                                                       const SchemaPointer& schema) {
  const mapping::Population population = read_model(test, schema);
  CHECK_THAT(misfits(population), Equals(""));
  const rules::Context context(population);
  rules::Evaluator evaluator(context);
  const express::Entity& function = *schema->find_entity("maths_function");
  std::map<std::string, std::string> spaces;
  for (const rules::Index index : context.extent(function)) {
    for (const char* name : {"domain", "range"}) {
      const auto result = evaluator.value(*function.find_attribute(name), index, 0);
      spaces[fmt::format("#{}.{}", population.instances[index].number, name)] =
          result.failure + to_json(result.value, json_of_expressions);
    }
  }
  return spaces;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words(1);
  for (const char character : text) {
    if (character == '_' || std::isalnum(static_cast<unsigned char>(character)) != 0) {
      words.back() += character;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  return words;
}

/// The entities and functions that the texts declare, or whose "specification" they correct.
std::vector<express::Declaration> declared_in_texts(const express::Schema& schema) {
  std::set<std::string> names;
  for (const auto& path : files_in(shared_path("standards"), ".txt")) {
    const std::vector<std::string> words = words_of(contents_of(path));
    for (std::size_t i = 2; i < words.size(); ++i) {
      const bool is_declared = words[i - 1] == "ENTITY" || words[i - 1] == "FUNCTION";
      const bool is_corrected = words[i - 2] == "specification" && words[i - 1] == "of";
      if (is_declared || is_corrected) names.insert(words[i]);
    }
  }
  std::vector<express::Declaration> declarations;
  for (const express::Entity* entity : schema.entities()) {
    if (names.contains(entity->name)) declarations.push_back({.entity = entity});
  }
  for (const express::Algorithm* algorithm : schema.algorithms()) {
    if (names.contains(algorithm->name)) declarations.push_back({.algorithm = algorithm});
  }
  return declarations;
}

/// "holds direction.wr1", "fails direction.wr1", and "value " with each word of an expression.
std::set<std::string> claims_on_resources() {
  std::set<std::string> claims;
  for (const Case& test : all_cases()) {
    if (test.on == "core" || test.published != "resources") continue;
    if (test.verb != "value") {
      claims.insert(test.verb == "never" ? test.subject : test.verb + ' ' + test.subject);
      continue;
    }
    for (const std::string& word : words_of(test.subject)) claims.insert("value " + word);
  }
  return claims;
}

std::vector<std::string> claims_needed_for(const express::Declaration& declaration) {
  if (declaration.algorithm != nullptr) return {"value " + declaration.algorithm->name};
  std::vector<std::string> claims;
  for (const express::WhereRule& rule : declaration.entity->where_rules) {
    claims.push_back("holds " + declaration.entity->name + '.' + rule.label);
    claims.push_back("fails " + declaration.entity->name + '.' + rule.label);
  }
  for (const express::Attribute* attribute : declaration.entity->attributes) {
    if (attribute->kind == express::AttributeKind::derived) {
      claims.push_back("value " + attribute->name);
    }
  }
  return claims;
}

}  // namespace

TEST_CASE("The standards' cases come out right on the core", "[standards]") {
  const SchemaPointer core = core_schema();
  for (const Case& test : all_cases()) {
    if (test.on != "published") run_case(test, core);
  }
}

TEST_CASE("The standards' cases come out right on the published schemas", "[standards][shared]") {
  if (skipped_without_shared()) return;
  for (const Case& test : all_cases()) {
    if (test.on != "core") run_case(test, published_schema(test.published));
  }
}

TEST_CASE("The reference values come out right on the core", "[standards][shared]") {
  if (skipped_without_shared()) return;
  Case test;
  test.verb = "value";
  for (const Line& line : logical_lines(contents_of(shared_path("cases/resources.stp")))) {
    if (is_record(line.text)) test.records[cut(line.text, "=").first] = line.text;
  }
  const std::vector<TsvRow> rows = read_tsv(shared_path("cases/values.tsv"));
  REQUIRE(!rows.empty());
  for (const TsvRow& row : rows) {
    test.scope = row.at("schema");
    test.subject = row.at("expression");
    test.argument = row.at("value");
    run_case(test, core_schema());
  }
}

TEST_CASE("Each function has its published domain and range in the core", "[standards][shared]") {
  if (skipped_without_shared()) return;
  const SchemaPointer published = published_schema("resources");
  Case test;
  for (const Line& line :
       logical_lines(contents_of(source_path("tests/data/standards/part50_functions.txt")))) {
    test.records[cut(line.text, "=").first] = line.text;
  }
  int number = 1000;
  for (const std::string& item : published->find_type("elementary_function_enumerators")->items) {
    const std::string name = fmt::format("#{}", ++number);
    test.records[name] = fmt::format("{}=ELEMENTARY_FUNCTION(.{}.);", name, to_upper(item));
  }
  const std::map<std::string, std::string> ours = spaces_of_functions(test, core_schema());
  const std::map<std::string, std::string> theirs = spaces_of_functions(test, published);
  CHECK(theirs.size() > 350);
  for (const auto& [question, answer] : theirs) {
    INFO(question << " of " << test.records.at(cut(question, ".").first));
    CHECK_THAT(ours.at(question), Equals(answer));
  }
}

TEST_CASE("Every rule and function of the five texts has its cases", "[standards][shared]") {
  if (skipped_without_shared()) return;
  const SchemaPointer schema = published_schema("resources");
  const std::vector<express::Declaration> declarations = declared_in_texts(*schema);
  CHECK(declarations.size() > 100);

  const std::set<std::string> claims = claims_on_resources();
  std::vector<std::string> missing;
  for (const express::Declaration& declaration : declarations) {
    for (const std::string& claim : claims_needed_for(declaration)) {
      if (!claims.contains(claim)) missing.push_back(claim);
    }
  }
  CAPTURE(missing);
  CHECK(missing.empty());
}

}  // namespace stepdb::testing::standards
