// What the core finds in real models and in planted faults, by itself and beside the published
// schemas. tests/data/core/editions.tsv lists the rules on which an edition may say otherwise.

#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "base/text.hpp"
#include "mapping/population.hpp"
#include "part21/writer.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/validating.hpp"

using namespace stepdb;
using namespace stepdb::testing;
using part21::Value;
using part21::ValueKind;

namespace {

/// A rule and the instance that violates it; 0 for a global rule.
using Violation = std::pair<std::string, std::uint64_t>;
using Violations = std::set<Violation>;

Violations violations_of(const Report& report) {
  Violations violations;
  for (const Finding& finding : report.findings) {
    if (finding.outcome == stepdb::Outcome::violated) {
      violations.emplace(finding.rule, finding.instance.value_or(0));
    }
  }
  return violations;
}

Violation violation_in(const TsvRow& row) {
  return {row.at("rule"), parse_unsigned(row.at("instance")).value_or(0)};
}

/// Whether a schema has the WHERE, UNIQUE or global rule, or the inverse attribute, of this name.
bool has_rule(const express::Schema& schema, const std::string& rule) {
  const std::string owner = rule.substr(0, rule.find('.'));
  const std::string label = rule.substr(rule.find('.') + 1);
  const auto has_label = [&](const auto& rules) {
    return std::ranges::any_of(rules, [&](const auto& one) { return one.label == label; });
  };
  if (const express::Entity* entity = schema.find_entity(owner)) {
    const express::Attribute* attribute = entity->find_attribute(label);
    return has_label(entity->where_rules) || has_label(entity->unique_rules) ||
           (attribute != nullptr && attribute->kind == express::AttributeKind::inverse);
  }
  if (const express::DefinedType* type = schema.find_type(owner)) {
    return has_label(type->where_rules);
  }
  return owner == "compatible_dimension";
}

/// Whether editions.tsv has a row of this kind for the rule and the edition.
bool is_listed(const std::string& kind, const std::string& rule, const std::string& edition) {
  static const std::vector<TsvRow> rows = read_tsv(source_path("tests/data/core/editions.tsv"));
  return std::ranges::any_of(rows, [&](const TsvRow& row) {
    return row.at("kind") == kind && row.at("name") == rule &&
           row.at("editions").find(edition) != std::string::npos;
  });
}

/// The rules on which the core and an edition disagree about a model, each with one instance.
std::string disagreements(const std::string& text, const std::string& edition) {
  const SchemaPointer published = published_schema(edition);
  const Report report = validate_text(core_schema(), text);
  const Violations ours = violations_of(report);
  const Violations theirs = violations_of(validate_text(published, text));
  std::set<std::uint64_t> faulted;
  for (const Violation& violation : theirs) faulted.insert(violation.second);

  std::map<std::string, std::uint64_t> examples;
  for (const Finding& finding : report.findings) {
    if (finding.outcome == stepdb::Outcome::not_evaluated && is_about_conformance(finding.kind)) {
      examples["the core cannot evaluate " + finding.rule] = finding.instance.value_or(0);
    }
  }
  for (const auto& [rule, instance] : ours) {
    // An edition may refuse the instance under another label, by an attribute's type, or because
    // it lacks the entity. The tests of the declarations keep account of those.
    const bool is_renamed = !has_rule(*published, rule);
    if (theirs.contains({rule, instance}) || (is_renamed && faulted.contains(instance))) continue;
    if (!is_listed("stricter", rule, edition)) examples["only the core finds " + rule] = instance;
  }
  for (const auto& [rule, instance] : theirs) {
    if (has_rule(*core_schema(), rule) && !ours.contains({rule, instance}) &&
        !is_listed("milder", rule, edition)) {
      examples["the core misses " + rule] = instance;
    }
  }
  std::string lines;
  for (const auto& [what, instance] : examples) {
    lines += what + " at #" + std::to_string(instance) + '\n';
  }
  return lines;
}

std::vector<TsvRow> mechanical_models() {
  std::vector<TsvRow> models = read_tsv(shared_path("models/MANIFEST.tsv"));
  std::erase_if(models, [](const TsvRow& model) {
    const std::string protocol = model.at("schema").substr(0, 5);
    return protocol != "ap203" && protocol != "ap214" && protocol != "ap242";
  });
  return models;
}

std::string model_text(const std::string& file) {
  return contents_of(shared_path("models/" + file));
}

std::string annotated_part() {
  return contents_of(source_path("tests/data/core/annotated_part.stp"));
}

mapping::Population read_under_core(const std::string& text) {
  const Input input = Input::from_memory("m", text);
  return mapping::read_population(input, part21::survey(input, {}), {}, core_schema());
}

/// The records of one type, as those of an entity that no schema has.
std::string disguised(const mapping::Population& population, const mapping::InstanceType& type) {
  const part21::Partial stranger = {"STRANGER", static_cast<std::uint32_t>(type.slots.size())};
  std::string records;
  for (const mapping::Instance& instance : population.instances) {
    if (instance.type != &type) continue;
    part21::write_record(records, {instance.number, 0, false, {&stranger, 1}, instance.values()});
  }
  return records;
}

/// Makes the kinds of mistake that leave a record well-typed, at random.
class Saboteur {
 public:
  Saboteur(const mapping::Population& population, unsigned seed)
      : instances_(population.instances), random_(seed) {
    for (const mapping::Instance& instance : instances_)
      peers_[instance.type->name].push_back(&instance);
  }

  /// A record with one value changed. Rare types are picked as often as common ones.
  std::string faulty_record() {
    const auto& peers = std::next(peers_.begin(), below(peers_.size()))->second;
    part21::Record record = peers[below(peers.size())]->record();
    record.values = with_one_changed(record.values);
    std::string text;
    part21::write_record(text, record);
    return text;
  }

 private:
  int below(std::size_t count) { return static_cast<int>(random_() % count); }

  std::span<const Value> with_one_changed(std::span<const Value> values) {
    if (values.empty()) return values;
    const std::span<Value> copy = arena_.allocate<Value>(values.size());
    std::ranges::copy(values, copy.begin());
    Value& victim = copy[below(copy.size())];
    victim = changed(victim);
    return copy;
  }

  Value changed(const Value& value) {
    switch (value.kind()) {
      case ValueKind::integer:
        return Value::of_integer(value.integer() + (below(2) == 0 ? 1 : -1));
      case ValueKind::real:
        return Value::of_real(below(2) == 0 ? 0.0 : -1.0 - value.real());
      case ValueKind::string:
        return Value::of_text(ValueKind::string, "other");
      case ValueKind::enumeration:
        if (value.text().size() > 1) return value;
        return Value::of_text(ValueKind::enumeration, value.text() == "T" ? "F" : "T");
      case ValueKind::reference: {
        const auto& peers = peers_.at(instances_.at(value.target()).type->name);
        return Value::of_reference(peers[below(peers.size())]->number, 0);
      }
      case ValueKind::typed:
        return Value::of_typed(value.type_name(), changed(value.inner()), arena_);
      case ValueKind::list:
        return Value::of_list(with_one_changed(value.items()));
      default:
        return value;
    }
  }

  const std::vector<mapping::Instance>& instances_;
  std::map<std::string, std::vector<const mapping::Instance*>> peers_;
  std::mt19937 random_;
  Arena arena_;
};

/// The annotated part has every form that the schemas allow, also those that the practices shun.
ValidationOptions without_practice() {
  return {.selection = {.skipped_kinds = {FindingKind::practice}}};
}

}  // namespace

TEST_CASE("The core finds nothing in a valid annotated part", "[core]") {
  const Report report = validate_text(core_schema(), annotated_part(), without_practice());
  CHECK_THAT(summary_of(report), Equals(""));
  CHECK(report.unknown_instances == 0);
}

TEST_CASE("The core finds each fault that is planted in the annotated part", "[core][slow]") {
  for (const TsvRow& row : read_tsv(source_path("tests/data/core/faults.tsv"))) {
    INFO(row.at("rule") << ": " << row.at("records"));
    const std::string text = with_records(annotated_part(), row.at("records"));
    CHECK(violations_of(validate_text(core_schema(), text)).contains(violation_in(row)));
  }
}

TEST_CASE("The core finds a long cycle of assemblies in few steps", "[core]") {
  constexpr int length = 500;
  const auto reference = [](int number) { return '#' + std::to_string(number); };
  std::string records;
  for (int i = 0; i < length; ++i) {
    records += reference(1000 + i) + "=PRODUCT_DEFINITION('',$,#11,#3);";
    records += reference(2000 + i) + "=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$," +
               reference(1000 + i) + ',' + reference(1000 + (i + 1) % length) + ",$);";
  }
  const Report report =
      validate_text(core_schema(), with_records(annotated_part(), records),
                    {.selection = {.rules = {"product_definition_usage"}}, .max_steps = 10'000});
  CHECK(report.count(stepdb::Outcome::violated) == length);
  CHECK(report.count(stepdb::Outcome::not_evaluated) == 0);
}

TEST_CASE("An entity that the core does not know breaks no rule of the schema", "[core][slow]") {
  for (const std::string& text :
       {annotated_part(), contents_of(source_path("samples/flange.step"))}) {
    const mapping::Population population = read_under_core(text);
    for (const mapping::InstanceType& type : population.types.all()) {
      INFO("with each " << type.name << " as a subtype that the core lacks");
      Report report = validate_text(core_schema(), with_records(text, disguised(population, type)),
                                    without_practice());
      // The checks of shapes do say that they cannot judge it.
      std::erase_if(report.findings, [](const Finding& finding) {
        return finding.kind == FindingKind::shape &&
               finding.outcome == stepdb::Outcome::not_evaluated;
      });
      CHECK_THAT(summary_of(report), Equals(""));
    }
  }
}

TEST_CASE("The published schemas find the faults in the annotated part", "[core][shared][slow]") {
  if (skipped_without_shared()) return;
  std::map<SchemaPointer, Violations> before;
  for (const char* edition : {"ap242e3", "ap214e3"}) {
    const SchemaPointer schema = published_schema(edition);
    before[schema] = violations_of(validate_text(schema, annotated_part()));
  }
  for (const TsvRow& row : read_tsv(source_path("tests/data/core/faults.tsv"))) {
    INFO(row.at("rule") << ": " << row.at("records"));
    const bool is_in_ap242 = has_rule(*published_schema("ap242e3"), row.at("rule"));
    const SchemaPointer schema = published_schema(is_in_ap242 ? "ap242e3" : "ap214e3");
    const Report after = validate_text(schema, with_records(annotated_part(), row.at("records")),
                                       {.selection = {.rules = {row.at("rule")}}});
    CHECK_FALSE(before.at(schema).contains(violation_in(row)));
    CHECK(violations_of(after).contains(violation_in(row)));
  }
}

TEST_CASE("The core names the columns of nearly every real instance", "[core][shared]") {
  if (skipped_without_shared()) return;
  for (const TsvRow& model : mechanical_models()) {
    INFO(model.at("file"));
    const mapping::Population population = read_under_core(model_text(model.at("file")));
    const auto is_named = [](const mapping::Instance& instance) {
      return instance.type->is_known() &&
             std::ranges::count(instance.type->slots, nullptr, &mapping::Slot::attribute) == 0;
    };
    const auto named = std::ranges::count_if(population.instances, is_named);
    CHECK(named * 1000 >= std::stol(model.at("instances")) * 995);
  }
}

TEST_CASE("The core finds each fault of the reference material", "[core][shared][slow]") {
  if (skipped_without_shared()) return;
  std::map<std::string, Violations> before;
  for (const TsvRow& row : read_tsv(shared_path("cases/faults.tsv"))) {
    INFO(row.at("rule") << ": " << row.at("records"));
    const std::string text = contents_of(shared_path(row.at("model")));
    const auto [known, is_new] = before.try_emplace(row.at("model"));
    if (is_new) known->second = violations_of(validate_text(core_schema(), text));
    const Report after = validate_text(core_schema(), with_records(text, row.at("records")));
    CHECK_FALSE(known->second.contains(violation_in(row)));
    CHECK(violations_of(after).contains(violation_in(row)));
  }
}

TEST_CASE("The core agrees with each real model's own schema", "[core][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const TsvRow& model : mechanical_models()) {
    INFO(model.at("file") << " under " << model.at("schema"));
    CHECK_THAT(disagreements(model_text(model.at("file")), model.at("schema")), Equals(""));
  }
}

TEST_CASE("The core agrees with the published schemas on random faults", "[core][shared][slow]") {
  if (skipped_without_shared()) return;
  constexpr unsigned rounds = 4;
  constexpr int faults_per_round = 25;
  for (const TsvRow& model : mechanical_models()) {
    if (std::stol(model.at("instances")) > 1500) continue;
    const std::string text = model_text(model.at("file"));
    const mapping::Population population = read_under_core(text);
    for (unsigned seed = 0; seed < rounds; ++seed) {
      Saboteur saboteur(population, seed);
      std::string records;
      for (int i = 0; i < faults_per_round; ++i) records += saboteur.faulty_record();
      INFO(model.at("file") << " under " << model.at("schema") << " with\n" << records);
      CHECK_THAT(disagreements(with_records(text, records), model.at("schema")), Equals(""));
    }
  }
}
