#include "structure/reading/ties.hpp"

#include <unordered_set>

namespace stepdb::structure {
namespace {

using mapping::Node;

/// From a property of an aspect of a part's shape it is three steps to the part.
constexpr int max_aspect_steps = 8;

/// The part that a property or a shape aspect is of.
std::optional<std::size_t> part_described_by(const Draft& draft, Node subject) {
  for (int step = 0; step < max_aspect_steps && subject; ++step) {
    if (const auto part = draft.part_at(subject)) return part;
    subject = subject.is("shape_aspect") ? subject["of_shape"] : subject["definition"];
    if (subject.is("product_definition_occurrence")) break;
  }
  return std::nullopt;
}

void read_statement(Ties& ties, Draft& draft, const Node& statement) {
  const Node property = statement["definition"];
  const Node representation = statement["used_representation"];
  if (!statement.is("shape_definition_representation") &&
      !representation.is("shape_representation"))
    return;
  if (!property) {
    draft.report(codes::unresolved_shape, statement, std::nullopt,
                 "does not say whose shape it states, so that shape belongs to no part");
    return;
  }
  const Node subject = property["definition"];
  const auto part = draft.part_at(subject);
  if (part && property.is("product_definition_shape")) {
    if (representation.is("representation")) {
      ties.stated[*part].push_back(representation);
      ties.stated_for.emplace(representation.index(), *part);
    } else {
      draft.report(codes::unresolved_shape, statement, part,
                   fmt::format("states a shape for {} that cannot be read as a representation",
                               draft.parts[*part].title()));
    }
  } else if (subject.is("assembly_component_usage") ||
             subject.is("product_definition_occurrence")) {
    ties.of_usage[subject.index()].push_back(representation);
  } else if (const auto owner = part_described_by(draft, property)) {
    ties.of_aspects[*owner].push_back(representation);
  }
}

/// A component may have no shape but the one that its placement names.
void adopt_placed_shapes(Ties& ties, const Draft& draft) {
  for (const Occurrence& occurrence : draft.occurrences) {
    if (!ties.stated[occurrence.child].empty()) continue;
    for (const Node& placing : tied_to(ties.of_usage, draft.node(occurrence.instance))) {
      const Node relationship = placing["representation_relation"];
      const auto first = ties.stated_for.find(relationship["rep_1"].index());
      const bool is_reversed = first != ties.stated_for.end() && first->second == occurrence.parent;
      const Node shape = relationship[is_reversed ? "rep_2" : "rep_1"];
      if (shape.is("representation") &&
          ties.stated_for.emplace(shape.index(), occurrence.child).second)
        ties.stated[occurrence.child].push_back(shape);
    }
  }
}

void read_relationship(Ties& ties, Draft& draft, const Node& relationship) {
  const Node first = relationship["rep_1"];
  const Node second = relationship["rep_2"];
  const bool is_first_stated = ties.stated_for.contains(first.index());
  const bool is_second_stated = ties.stated_for.contains(second.index());
  if (!first.is("representation") || !second.is("representation")) {
    if (!is_first_stated && !is_second_stated) return;
    const std::size_t part = ties.stated_for.at((is_first_stated ? first : second).index());
    draft.report(codes::unresolved_shape, relationship, part,
                 fmt::format("adds to the shape of {} what is no representation in this file",
                             draft.parts[part].title()));
    return;
  }
  auto& by_end = relationship.is("representation_relationship_with_transformation")
                     ? ties.transformed
                     : ties.plain;
  if (!is_second_stated) by_end[first.index()].push_back({relationship, second, true});
  if (!is_first_stated) by_end[second.index()].push_back({relationship, first, false});
  if (is_first_stated && is_second_stated) ties.between_parts.push_back(relationship);
}

}  // namespace

Ties::Ties(Draft& draft) : stated(draft.parts.size()), of_aspects(draft.parts.size()) {
  for (const Node& statement : draft.extents.of("property_definition_representation")) {
    read_statement(*this, draft, statement);
  }
  std::unordered_set<Index> placing_usages;
  for (const Node& placing : draft.extents.of("context_dependent_shape_representation")) {
    const Node usage = placing["represented_product_relation"]["definition"];
    // Some exporters name the component's own shape here, which ties the relationship to no usage.
    if (!usage.is("product_definition_relationship") && !usage.is("product_definition_occurrence"))
      continue;
    if (usage.is("specified_higher_usage_occurrence")) {
      draft.report(codes::unresolved_placement, placing,
                   draft.part_at(usage["relating_product_definition"]),
                   "moves a component in one use of its assembly, which is not followed");
    }
    of_usage[usage.index()].push_back(placing);
    placing_usages.insert(placing["representation_relation"].index());
  }
  adopt_placed_shapes(*this, draft);
  for (const Node& relationship : draft.extents.of("shape_representation_relationship")) {
    if (!placing_usages.contains(relationship.index()))
      read_relationship(*this, draft, relationship);
  }
}

}  // namespace stepdb::structure
