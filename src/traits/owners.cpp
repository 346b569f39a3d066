#include "traits/owners.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "traits/records.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

/// No sound file has a longer chain of subjects, or of containers.
constexpr std::size_t max_chain = 64;

/// The attribute by which each of these says what it is about.
constexpr std::array<std::pair<std::string_view, std::string_view>, 12> subject_attributes = {{
    {"shape_aspect", "of_shape"},
    {"property_definition", "definition"},
    {"property_definition_relationship", "relating_property_definition"},
    {"shape_aspect_relationship", "relating_shape_aspect"},
    {"dimensional_size", "applies_to"},
    {"geometric_tolerance", "toleranced_shape_aspect"},
    {"plus_minus_tolerance", "toleranced_dimension"},
    {"assembly_component_usage", "related_product_definition"},
    {"product_definition_relationship", "relating_product_definition"},
    {"product_definition_occurrence", "definition"},
    {"mapped_item", "mapping_source"},
    {"representation_map", "mapped_representation"},
}};

/// Whether what a shape refers to is a piece of it. Maps, contexts and styles are not.
bool is_piece(const Node& target) {
  return target.is("representation_item") || target.is("composite_curve_segment") ||
         target.is("surface_patch") || !target.instance().type->unknown_names.empty();
}

}  // namespace

std::vector<std::optional<Owner>> or_nobody(const std::vector<Owner>& owners) {
  if (owners.empty()) return {std::nullopt};
  return {owners.begin(), owners.end()};
}

Owners::Owners(const mapping::Population& population, const structure::Structure& structure)
    : population_(population),
      structure_(structure),
      extents_(population),
      last_claim_(population.instances.size(), none),
      container_(population.instances.size(), part21::dangling) {
  for (const auto round :
       {&Owners::claim_uses, &Owners::claim_products, &Owners::claim_higher_uses,
        &Owners::claim_shapes, &Owners::claim_mapped_items, &Owners::claim_tied_shapes,
        &Owners::claim_related_representations, &Owners::claim_by_context}) {
    next_round();
    (this->*round)();
  }
}

Owners::OwnerNumber Owners::number_of(const Owner& owner) {
  const auto [entry, is_new] = numbers_.try_emplace(owner, owners_.size());
  if (is_new) owners_.push_back(owner);
  return entry->second;
}

Owner Owners::use(std::size_t occurrence) const {
  return {structure_.occurrences[occurrence].child, {occurrence}};
}

bool Owners::claim(const Node& instance, OwnerNumber owner) {
  if (!instance) return false;
  std::uint32_t& last = last_claim_[instance.index()];
  // Claims mostly come owner by owner, so only a repeat of the last is refused here.
  if (last != none && (last < round_start_ || claims_[last].owner == owner)) return false;
  if (last != none && claims_[last].count == max_owners) {
    // Large assemblies share a category, an origin or a direction, and lose nothing by that.
    if (!crowded_ &&
        (instance.is("solid_model") || instance.is("face") || instance.is("tessellated_item")))
      crowded_ = instance;
    return false;
  }
  claims_.push_back({owner, last, last == none ? 1 : claims_[last].count + 1});
  last = static_cast<std::uint32_t>(claims_.size() - 1);
  return true;
}

void Owners::claim_with_contents(const Node& top, OwnerNumber owner) {
  if (!claim(top, owner)) return;
  for (std::vector<Node> open = {top}; !open.empty();) {
    const Node whole = open.back();
    open.pop_back();
    for (const Node& piece : references_of(population_, whole)) {
      if (!is_piece(piece) || !claim(piece, owner)) continue;
      if (container_[piece.index()] == part21::dangling) container_[piece.index()] = whole.index();
      open.push_back(piece);
    }
  }
}

void Owners::claim_like(const Node& top, const Node& example) {
  if (!top || last_claim_[top.index()] < round_start_) return;
  for (const Owner& owner : of(example)) claim_with_contents(top, number_of(owner));
}

/// A usage, whatever places it, and the instances that AP214 and AP242 have for one occurrence.
void Owners::claim_uses() {
  for (std::size_t i = 0; i < structure_.occurrences.size(); ++i) {
    const structure::Occurrence& occurrence = structure_.occurrences[i];
    const Node usage = node(occurrence.instance);
    const OwnerNumber owner = number_of(use(i));
    claim(usage, owner);
    for (const Index placer : occurrence.placed_by) claim(node(placer), owner);
    if (const Node related = usage["related_product_definition"];
        related.is("product_definition_occurrence")) {
      claim(related, owner);
    }
  }
  for (const Node& tie : extents_.of("product_definition_occurrence_relationship")) {
    for (const Owner& owner : of(tie["occurrence_usage"])) {
      claim(tie["occurrence"], number_of(owner));
    }
  }
}

/// What is said of a product or a version holds for each of its definitions.
void Owners::claim_products() {
  for (std::size_t part = 0; part < structure_.parts.size(); ++part) {
    const Node definition = node(structure_.parts[part].instance);
    const OwnerNumber owner = number_of({part});
    if (!claim(definition, owner)) continue;
    claim(definition["formation"], owner);
    claim(definition["formation"]["of_product"], owner);
  }
  next_round();
  for (const Node& version : extents_.of("product_definition_formation")) {
    const std::vector<Owner> owners = of(version["of_product"]);
    if (owners.size() == 1 && node(structure_.parts[owners[0].part].instance).is("product"))
      claim(version, number_of(owners[0]));
  }
  // AP210 gives products their parameters through a category.
  for (const Node& category : extents_.of("product_related_product_category")) {
    for (const Node& product : category["products"].items()) {
      for (const Owner& owner : of(product)) claim(category, number_of(owner));
    }
  }
}

/// The usages that name one occurrence several levels down.
void Owners::claim_higher_uses() {
  for (const Node& higher : extents_.of("assembly_component_usage")) {
    std::vector<Node> usages = higher["location"].items();
    Node upper = higher;
    for (; upper.is("specified_higher_usage_occurrence") && usages.size() < max_path;
         upper = upper["upper_usage"]) {
      usages.insert(usages.begin(), upper["next_usage"]);
    }
    if (usages.empty() || usages.size() > max_path) continue;
    if (upper.index() != higher.index()) usages.insert(usages.begin(), upper);
    Owner whole;
    for (const Node& usage : usages) {
      const std::vector<Owner> step = of(usage);
      if (step.empty() || step[0].path.size() != 1) break;
      whole.part = step[0].part;
      whole.path.push_back(step[0].path[0]);
    }
    if (whole.path.size() == usages.size()) claim(higher, number_of(whole));
  }
}

/// Bodies go first, since an assembly's representation may list those of its components.
void Owners::claim_shapes() {
  for (std::size_t i = 0; i < structure_.parts.size(); ++i) {
    const structure::Part& part = structure_.parts[i];
    for (const auto* items : {&part.bodies, &part.second_forms, &part.other_items}) {
      for (const structure::ShapeItem& each : *items) {
        // A styled item may stand in any representation, and says nothing of whose its item is.
        if (node(each.item).is("styled_item")) continue;
        claim_with_contents(node(each.item), number_of({i}));
        if (container_[each.item] == part21::dangling) container_[each.item] = each.representation;
      }
    }
  }
  next_round();
  for (std::size_t i = 0; i < structure_.parts.size(); ++i) {
    for (const Index each : structure_.parts[i].representations) {
      claim_with_contents(node(each), number_of({i}));
    }
  }
}

/// A picture of an assembly maps each component again, to the placement that its usage has.
void Owners::claim_mapped_items() {
  std::map<std::pair<Index, std::size_t>, std::optional<std::size_t>> by_place_and_child;
  for (std::size_t i = 0; i < structure_.occurrences.size(); ++i) {
    for (const Index placer : structure_.occurrences[i].placed_by) {
      const Node transformation = node(placer)["transformation_operator"];
      for (const Node& place :
           {transformation["transform_item_1"], transformation["transform_item_2"],
            node(placer)["mapping_target"]}) {
        if (!place) continue;
        std::optional<std::size_t>& found =
            by_place_and_child.try_emplace({place.index(), structure_.occurrences[i].child}, i)
                .first->second;
        if (found != i) found.reset();
      }
    }
  }
  for (const Node& item : extents_.of("mapped_item")) {
    for (const Owner& source : of(item["mapping_source"])) {
      const auto found = by_place_and_child.find({item["mapping_target"].index(), source.part});
      const std::optional<std::size_t> occurrence =
          found == by_place_and_child.end() ? std::nullopt : found->second;
      claim(item, number_of(occurrence ? use(*occurrence) : source));
    }
  }
}

/// What stands for an aspect, a property or a tolerance: datum targets, annotation and the like.
void Owners::claim_tied_shapes() {
  for (const PropertyLink& link : property_links(extents_)) {
    claim_like(link.representation, link.property);
  }
  next_round();
  const std::vector<Node> usages = extents_.of("item_identified_representation_usage");
  for (const Node& usage : usages) {
    for (const Node& item : listed(usage["identified_item"])) claim_like(item, usage["definition"]);
  }
  next_round();
  // A picture of several parts' annotation is no one part's.
  std::map<Index, std::optional<std::size_t>> sole_parts;
  for (const Node& usage : usages) {
    for (const Owner& owner : of(usage["definition"])) {
      std::optional<std::size_t>& part =
          sole_parts.try_emplace(usage["used_representation"].index(), owner.part).first->second;
      if (part != owner.part) part.reset();
    }
  }
  for (const auto& [picture, part] : sole_parts) {
    if (part) claim_with_contents(node(picture), number_of({*part}));
  }
}

/// Construction geometry and saved views are related to a shape, or to a picture of one.
void Owners::claim_related_representations() {
  std::unordered_map<Index, std::vector<Node>> neighbours;
  std::vector<Node> reached;
  for (const Node& relationship : extents_.of("representation_relationship")) {
    const Node first = relationship["rep_1"];
    const Node second = relationship["rep_2"];
    if (!first || !second || last_claim_[relationship.index()] != none) continue;
    for (const auto& [from, to] : {std::pair(first, second), std::pair(second, first)}) {
      std::vector<Node>& list = neighbours[from.index()];
      if (list.empty() && last_claim_[from.index()] != none) reached.push_back(from);
      list.push_back(to);
    }
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const Node from = reached[next];
    for (const Node& to : neighbours[from.index()]) {
      if (last_claim_[to.index()] != none) continue;
      claim_like(to, from);
      reached.push_back(to);
    }
  }
}

/// A representation in the coordinate space of just one part's shape is that part's.
void Owners::claim_by_context() {
  std::unordered_map<Index, std::optional<std::size_t>> sole_parts;
  for (std::size_t i = 0; i < structure_.parts.size(); ++i) {
    for (const Index each : structure_.parts[i].representations) {
      const Node context = node(each)["context_of_items"];
      if (!context) continue;
      std::optional<std::size_t>& part = sole_parts.try_emplace(context.index(), i).first->second;
      if (part != i) part.reset();
    }
  }
  for (const Node& each : extents_.of("representation")) {
    const std::optional<std::size_t> part = sole_parts[each["context_of_items"].index()];
    if (part) claim_with_contents(each, number_of({*part}));
  }
}

Node Owners::subject_of(const Node& instance) const {
  if (instance.is("characterized_item_within_representation")) {
    const Node item = instance["item"];
    return item && last_claim_[item.index()] != none ? item : instance["rep"];
  }
  for (const auto& [entity, attribute] : subject_attributes) {
    if (instance.is(entity)) return instance[attribute];
  }
  if (instance.instance().type->is_known()) return {};

  // An entity that the schema lacks is most likely a subtype of one of those.
  const auto [known, is_new] = unknown_subjects_.try_emplace(instance.index());
  if (is_new) {
    const std::vector<Node> targets = references_of(population_, instance);
    const auto subject = std::find_if(targets.begin(), targets.end(), [&](const Node& target) {
      return targets.size() == 1 || target.is("product_definition_shape") ||
             target.is("shape_aspect");
    });
    if (subject != targets.end()) known->second = *subject;
  }
  return known->second;
}

std::vector<Owner> Owners::of(const Node& instance) const {
  Node subject = instance;
  for (std::size_t step = 0; subject && last_claim_[subject.index()] == none; ++step) {
    subject = step < max_chain ? subject_of(subject) : Node();
  }
  std::vector<Owner> found;
  for (std::uint32_t each = subject ? last_claim_[subject.index()] : none; each != none;
       each = claims_[each].earlier) {
    found.push_back(owners_[claims_[each].owner]);
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

bool Owners::lies_in(const Node& item, const Node& whole) const {
  Index place = item.index();
  for (std::size_t step = 0; step < max_chain && place != part21::dangling; ++step) {
    if (place == whole.index()) return true;
    place = container_[place];
  }
  return false;
}

}  // namespace stepdb::traits
