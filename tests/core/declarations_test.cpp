// The core's declarations, by themselves and beside those of the published schemas. Where the
// editions disagree with each other, tests/data/core/editions.tsv says which ones the core leaves.

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "express/compiler.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

using namespace stepdb;
using namespace stepdb::express;
using namespace stepdb::testing;

namespace {

using Names = std::set<std::string>;
/// For an entity, attribute or rule of the core, the editions in which it differs.
using Differences = std::map<std::string, std::vector<std::string>>;

const std::vector<std::string>& protocols() {
  static const std::vector<std::string> names = {"ap203e1", "ap203e2", "ap214e3", "ap242e1",
                                                 "ap242e2", "ap242e3", "ap242e4"};
  return names;
}

std::vector<std::string> protocols_and_resources() {
  std::vector<std::string> names = protocols();
  names.emplace_back("resources");
  return names;
}

/// Calls `compare` with each entity of the core and its namesake in each of the editions.
template <typename Compare>
void for_each_namesake(const std::vector<std::string>& editions, Compare compare) {
  for (const std::string& edition : editions) {
    for (const Entity* ours : core_schema()->entities()) {
      const Entity* theirs = published_schema(edition)->find_entity(ours->name);
      if (theirs != nullptr) compare(*ours, *theirs, edition);
    }
  }
}

void check_differences_are_listed(const std::string& kind, const Differences& found) {
  Names listed;
  for (const TsvRow& row : read_tsv(source_path("tests/data/core/editions.tsv"))) {
    if (row.at("kind") == kind) listed.insert(row.at("name") + '\t' + row.at("editions"));
  }
  std::vector<std::string> unlisted;
  for (const auto& [name, editions] : found) {
    const std::string line = name + '\t' + join(editions, " ");
    if (listed.erase(line) == 0) unlisted.push_back(line);
  }
  CHECK_THAT(join(unlisted, "\n"), Equals(""));
  const std::vector<std::string> needlessly_listed(listed.begin(), listed.end());
  CHECK_THAT(join(needlessly_listed, "\n"), Equals(""));
}

/// The direct supertypes, then the attributes that the entity adds to a record.
std::string record_layout(const Entity& entity) {
  std::string layout;
  for (const Entity* supertype : entity.supertypes) layout += supertype->name + " < ";
  for (const Attribute* attribute : entity.attributes) {
    if (attribute->kind == AttributeKind::explicit_ && attribute->original == attribute) {
      layout += attribute->name + ' ';
    }
  }
  return layout;
}

std::string spelling(const Attribute& attribute) {
  std::string text = to_lower(to_string(*attribute.type));
  std::erase(text, ' ');
  return text;
}

Names rule_labels(const Entity& entity) {
  Names labels;
  for (const WhereRule& rule : entity.where_rules) labels.insert(rule.label);
  for (const UniqueRule& rule : entity.unique_rules) labels.insert(rule.label);
  return labels;
}

/// Every name that an edition gives to an entity or type, its attributes and its rules.
void collect_names(const Schema& schema, Names& names) {
  for (const Entity* entity : schema.entities()) {
    names.insert(entity->name);
    for (const Attribute* own : entity->attributes) names.insert(entity->name + '.' + own->name);
    for (const std::string& label : rule_labels(*entity)) names.insert(entity->name + '.' + label);
  }
  for (const DefinedType* type : schema.types()) {
    for (const WhereRule& rule : type->where_rules) names.insert(type->name + '.' + rule.label);
  }
}

/// Whether a type takes an instance of the entity of this name.
bool takes_entity(const Type& type, const Entity& entity) {
  if (type.kind == TypeKind::entity) return entity.is_a(*type.entity);
  if (type.kind != TypeKind::select) return false;
  return type.defined->is_open ||
         std::ranges::any_of(type.defined->selected_entities,
                             [&](const Entity* member) { return entity.is_a(*member); });
}

/// Whether the core's type takes each instance of a known entity that the published one takes.
bool takes_their_entities(const Type& ours, const Type& theirs) {
  const std::vector<const Entity*> members = theirs.kind == TypeKind::entity
                                                 ? std::vector{theirs.entity}
                                                 : theirs.defined->selected_entities;
  return std::ranges::all_of(members, [&](const Entity* member) {
    const Entity* known = core_schema()->find_entity(member->name);
    return known == nullptr || takes_entity(ours, *known);
  });
}

bool takes_their_typed_values(const Type& ours, const Type& theirs) {
  if (theirs.kind != TypeKind::select) return true;
  return std::ranges::all_of(theirs.defined->selected_types, [&](const DefinedType* member) {
    return ours.kind == TypeKind::select &&
           (ours.defined->is_open ||
            std::ranges::count(ours.defined->selected_types, member->name, &DefinedType::name) > 0);
  });
}

/// Whether every value of the published type fits the core's.
bool is_as_wide(const Type& our_type, const Type& their_type) {
  const Type& ours = underlying(our_type);
  const Type& theirs = underlying(their_type);
  if (theirs.kind == TypeKind::entity || theirs.kind == TypeKind::select) {
    return takes_their_entities(ours, theirs) && takes_their_typed_values(ours, theirs);
  }
  if (ours.kind != theirs.kind) return false;
  if (ours.kind == TypeKind::enumeration) {
    return std::ranges::all_of(theirs.defined->items, [&](const std::string& item) {
      return std::ranges::count(ours.defined->items, item) > 0;
    });
  }
  if (!is_aggregate(ours.kind)) return true;
  return ours.lower.constant.value_or(0) <= theirs.lower.constant.value_or(0) &&
         ours.upper.constant.value_or(INT64_MAX) >= theirs.upper.constant.value_or(INT64_MAX) &&
         (theirs.has_unique_elements || !ours.has_unique_elements) &&
         is_as_wide(*ours.element, *theirs.element);
}

}  // namespace

TEST_CASE("The core compiles without a warning", "[core]") {
  const Compilation compilation =
      compile(core_schema()->sources(), {.is_partial = true, .refuses_malformed_rules = true});
  for (const Diagnostic& diagnostic : compilation.diagnostics) FAIL_CHECK(diagnostic.message);
  CHECK(compilation.schema != nullptr);
}

TEST_CASE("Every type and role that the core names in a string exists", "[core]") {
  const Schema& core = *core_schema();
  int checked = 0;
  for (const Source& source : core.sources()) {
    const std::string text = one_line(source.bytes);
    const std::vector<std::string_view> pieces = split(text, '\'');
    for (std::size_t i = 1; i < pieces.size(); i += 2) {
      const std::vector<std::string_view> names = split(pieces[i], '.');
      if (names.size() < 2 || names[1].empty()) continue;
      INFO(source.name << ": " << pieces[i]);
      const Declaration found =
          core.find_qualified(std::string(names[0]) + '.' + std::string(names[1]));
      REQUIRE(found);
      if (names.size() > 2) CHECK(found.entity->find_attribute(to_lower(names[2])) != nullptr);
      ++checked;
    }
  }
  CHECK(checked > 300);
}

TEST_CASE("The core invents no entity, attribute or rule label", "[core][shared]") {
  if (skipped_without_shared()) return;
  Names published;
  for (const std::string& edition : protocols_and_resources()) {
    collect_names(*published_schema(edition), published);
  }
  Names ours;
  collect_names(*core_schema(), ours);
  Differences found;
  for (const std::string& name : ours) {
    if (!published.contains(name)) found[name] = {"all"};
  }
  check_differences_are_listed("name", found);
}

TEST_CASE("The core has the published supertypes and attribute order", "[core][shared]") {
  if (skipped_without_shared()) return;
  Differences found;
  for_each_namesake(protocols_and_resources(),
                    [&](const Entity& ours, const Entity& theirs, const std::string& edition) {
                      if (record_layout(ours) != record_layout(theirs)) {
                        found[ours.name].push_back(edition);
                      }
                    });
  check_differences_are_listed("layout", found);
}

TEST_CASE("The core's attributes take what any protocol's take", "[core][shared]") {
  if (skipped_without_shared()) return;
  Differences found;
  for_each_namesake(protocols(),
                    [&](const Entity& ours, const Entity& theirs, const std::string& edition) {
                      if (ours.is_abstract && !theirs.is_abstract)
                        found[ours.name].push_back(edition);
                      for (const Attribute* attribute : ours.attributes) {
                        const Attribute* namesake = theirs.find_attribute(attribute->name);
                        if (attribute->kind != AttributeKind::explicit_ || namesake == nullptr)
                          continue;
                        if (!is_as_wide(*attribute->type, *namesake->type) ||
                            (namesake->is_optional && !attribute->is_optional)) {
                          found[ours.name + '.' + attribute->name].push_back(edition);
                        }
                      }
                    });
  check_differences_are_listed("type", found);
}

TEST_CASE("Each attribute of the core has the type that some edition gives it", "[core][shared]") {
  if (skipped_without_shared()) return;
  Names matched;
  Differences found;
  for_each_namesake(protocols_and_resources(),
                    [&](const Entity& ours, const Entity& theirs, const std::string&) {
                      for (const Attribute* attribute : ours.attributes) {
                        const Attribute* namesake = theirs.find_attribute(attribute->name);
                        if (attribute->kind != AttributeKind::explicit_ || !namesake) continue;
                        const std::string name = ours.name + '.' + attribute->name;
                        found[name] = {"all"};
                        if (spelling(*attribute) == spelling(*namesake)) matched.insert(name);
                      }
                    });
  for (const std::string& name : matched) found.erase(name);
  check_differences_are_listed("spelling", found);
}

TEST_CASE("A rule of the core is one of every protocol that has its entity", "[core][shared]") {
  if (skipped_without_shared()) return;
  Differences found;
  for_each_namesake(
      protocols(), [&](const Entity& ours, const Entity& theirs, const std::string& edition) {
        for (const WhereRule& rule : ours.where_rules) {
          // AP203's first edition has no means to attach an id, a name, a description or a role.
          const bool is_idle = edition == "ap203e1" && rule.source.starts_with("has_one_");
          if (!is_idle && !rule_labels(theirs).contains(rule.label)) {
            found[ours.name + '.' + rule.label].push_back(edition);
          }
        }
        for (const UniqueRule& rule : ours.unique_rules) {
          if (!rule_labels(theirs).contains(rule.label)) {
            found[ours.name + '.' + rule.label].push_back(edition);
          }
        }
      });
  check_differences_are_listed("label", found);
}
