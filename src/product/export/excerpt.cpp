// What a part needs is easy to find: all that it refers to. But its shape, colours, properties and
// tolerances refer to it, and so do the assemblies that it is in. So the excerpt also grows from
// used to user, with two fences:
//
// - Whatever needs another part, or that part's geometry, is barred.
// - It does not grow from what other parts use too, such as a unit, a colour or a person.

#include "product/export/excerpt.hpp"

#include <algorithm>

#include "graph/reference_graph.hpp"

namespace stepdb::product {
namespace {

using graph::Link;
using mapping::Index;
using mapping::Node;

bool is_one_of(const Node& node, std::initializer_list<std::string_view> entities) {
  return std::any_of(entities.begin(), entities.end(),
                     [&](std::string_view entity) { return node.is(entity); });
}

/// What matters here of an instance's type.
struct Nature {
  /// An item that makes up a shape. Points, directions and placements are shared too freely.
  bool is_geometry = false;
  /// Its users say something about it, and do not just use it. So they belong wherever it does.
  bool is_subject = false;
  bool is_presentation = false;  ///< If it has a collection, that is of things to show.
  std::optional<std::uint32_t> collection;
  /// A styled item's. It needs them all, but can do without one that holds in another assembly.
  std::optional<std::uint32_t> styles;
};

std::optional<std::uint32_t> slot_named(const Node& node,
                                        std::initializer_list<std::string_view> names) {
  const std::vector<mapping::Slot>& slots = node.instance().type->slots;
  for (std::uint32_t slot = 0; slot < slots.size(); ++slot) {
    if (std::find(names.begin(), names.end(), slots[slot].attribute_name) != names.end())
      return slot;
  }
  return std::nullopt;
}

Nature nature_of(const Node& node) {
  Nature nature;
  nature.is_geometry = node.is("representation_item") &&
                       !is_one_of(node, {"point", "direction", "vector", "placement"});
  nature.is_subject =
      nature.is_geometry ||
      is_one_of(node, {"application_context", "approval", "document", "product", "product_category",
                       "product_definition", "product_definition_formation",
                       "product_definition_relationship", "property_definition", "representation",
                       "security_classification", "shape_aspect"});
  nature.is_presentation =
      is_one_of(node, {"annotation_plane", "draughting_model", "presentation_representation",
                       "mechanical_design_geometric_presentation_representation",
                       "mechanical_design_shaded_presentation_representation"});
  if (nature.is_presentation) {
    nature.collection = slot_named(node, {"items", "elements"});
  } else if (node.is("styled_item")) {
    nature.styles = slot_named(node, {"styles"});
  } else if (!is_one_of(node, {"representation", "representation_item"})) {
    nature.collection =
        slot_named(node, {"items", "assigned_items", "invisible_items", "products", "definitions"});
  }
  return nature;
}

/// The representation that `statement` gives one use of a part, for which a style may hold.
Node shape_of_usage(const Node& statement) {
  const bool is_of_usage = statement["definition"]["definition"].is("assembly_component_usage");
  return is_of_usage && statement.is("shape_definition_representation")
             ? statement["used_representation"]
             : Node();
}

class Excerpter {
 public:
  explicit Excerpter(const mapping::Population& population)
      : population_(population),
        graph_(population),
        natures_(population.types.all().size()),
        is_replaced_(population.instances.size()) {
    for (Index index = 0; index < population.instances.size(); ++index) {
      std::optional<Nature>& nature = natures_[population.instances[index].type->index];
      if (!nature) nature = nature_of(node(index));
      if (const auto slot = nature->collection ? nature->collection : nature->styles)
        excerpt_.collections.emplace(index, *slot);
    }
  }

  Excerpt take(const structure::Structure& structure, const std::vector<Fate>& fates) {
    sort_seeds(structure, fates);
    const std::vector<bool> none(population_.instances.size());
    is_own_ = needed_by(own_seeds_, none);
    const std::vector<Index> barred = bar_others();
    std::vector<bool> is_seed = none;
    for (const Index seed : own_seeds_) is_seed[seed] = true;
    is_theirs_ = needed_by(barred, is_seed);

    excerpt_.has = none;
    for (const Index seed : own_seeds_) add(seed);
    for (std::size_t checked = 0; grown_ < added_.size();) {
      const std::size_t end = grow();
      for (; checked < end; ++checked) fill_if_empty(added_[checked]);
    }
    return std::move(excerpt_);
  }

 private:
  Node node(Index index) const { return {population_, index}; }
  Nature nature(Index index) const {
    return natures_[population_.instances[index].type->index].value_or(Nature());
  }
  bool is_member(Index user, std::uint32_t slot) const { return nature(user).collection == slot; }

  /// Whether the user of a reference cannot stand without its target.
  bool is_need(Index user, std::uint32_t slot, Index target) const {
    return !is_member(user, slot) &&
           !(is_replaced_[target] &&
             is_one_of(node(user), {"assembly_component_usage", "product_definition_occurrence"}));
  }

  std::vector<Index> members_of(Index collection) const {
    std::vector<Index> members;
    for (const Link& link : graph_.uses(collection)) {
      if (is_member(collection, link.slot)) members.push_back(link.instance);
    }
    return members;
  }

  void sort_seeds(const structure::Structure& structure, const std::vector<Fate>& fates) {
    // Materials and documents are products too, but no root leads to them. They go with their
    // users.
    std::vector<bool> is_listed(structure.parts.size());
    for (const std::size_t part : structure.top_down) is_listed[part] = true;
    for (std::size_t i = 0; i < structure.parts.size(); ++i) {
      const structure::Part& part = structure.parts[i];
      if (fates[i] == Fate::left_out && !is_listed[i]) continue;
      const Node definition = node(part.instance);
      for (const Node& each :
           {definition, definition["formation"], definition["formation"]["of_product"]}) {
        if (each) (fates[i] == Fate::kept ? own_seeds_ : other_seeds_).push_back(each.index());
      }
      if (definition && fates[i] == Fate::replaced) is_replaced_[part.instance] = true;
      std::vector<Index>& seeds = fates[i] == Fate::left_out ? other_seeds_ : own_seeds_;
      seeds.insert(seeds.end(), part.representations.begin(), part.representations.end());
    }
    for (const structure::Occurrence& each : structure.occurrences) {
      std::vector<Index>& seeds = fates[each.parent] == Fate::kept ? own_seeds_ : other_seeds_;
      seeds.push_back(each.instance);
      seeds.insert(seeds.end(), each.placed_by.begin(), each.placed_by.end());
    }
    for (const structure::FileLink& link : structure.links) {
      if (!link.part || !node(link.instance).is("document_file")) continue;
      if (fates[*link.part] == Fate::kept) own_seeds_.push_back(link.instance);
      if (fates[*link.part] == Fate::replaced) other_seeds_.push_back(link.instance);
    }
  }

  /// By instance: whether `starts` need it, on a way through none of the `stops`.
  std::vector<bool> needed_by(std::vector<Index> starts, const std::vector<bool>& stops) const {
    std::vector<bool> is_needed(stops.size());
    while (!starts.empty()) {
      const Index index = starts.back();
      starts.pop_back();
      if (is_needed[index] || stops[index]) continue;
      is_needed[index] = true;
      for (const Link& link : graph_.uses(index)) {
        if (is_need(index, link.slot, link.instance)) starts.push_back(link.instance);
      }
    }
    return is_needed;
  }

  /// Bars the other parts and their geometry, all that needs those, and each collection of nothing
  /// else. Returns what it barred.
  std::vector<Index> bar_others() {
    is_barred_.resize(is_own_.size());
    std::vector<Index> barred;
    const auto bar = [&](Index index) {
      if (is_own_[index] || is_barred_[index]) return;
      is_barred_[index] = true;
      barred.push_back(index);
    };
    for (const Index seed : other_seeds_) bar(seed);
    const std::vector<bool> is_others = needed_by(other_seeds_, is_own_);
    for (Index index = 0; index < is_others.size(); ++index) {
      if (is_others[index] && nature(index).is_geometry) bar(index);
    }
    std::unordered_map<Index, std::size_t> members_left;
    for (std::size_t next = 0; next < barred.size();) {
      const Index target = barred[next++];
      if (const Node shape = shape_of_usage(node(target))) bar(shape.index());
      for (const Link& user : graph_.users(target)) {
        if (is_member(user.instance, user.slot) || nature(user.instance).styles == user.slot) {
          const auto [left, is_new] = members_left.try_emplace(user.instance);
          if (is_new)
            left->second = std::ranges::count(graph_.uses(user.instance), user.slot, &Link::slot);
          if (--left->second == 0) bar(user.instance);
        } else if (is_need(user.instance, user.slot, target)) {
          bar(user.instance);
        }
      }
    }
    return barred;
  }

  void add(Index index) {
    if (excerpt_.has[index] || is_barred_[index]) return;
    excerpt_.has[index] = true;
    added_.push_back(index);
  }

  /// Whether it shows nothing of other parts. Then its cameras and notes are this part's too.
  bool is_own_presentation(Index index) const {
    if (!nature(index).is_presentation) return false;
    const std::vector<Index> members = members_of(index);
    return std::none_of(members.begin(), members.end(), [&](Index member) {
      return is_barred_[member] ||
             (is_theirs_[member] && !is_own_[member] && nature(member).is_geometry);
    });
  }

  bool belongs_with(Index target, const Link& user) const {
    if (is_member(user.instance, user.slot)) return true;
    if (is_theirs_[target] && !nature(target).is_subject) return false;
    if (nature(user.instance).collection) return false;
    // An assembly may override a part's style, and so need it.
    return !is_theirs_[user.instance] || node(user.instance).is("styled_item");
  }

  /// Returns how many instances the excerpt then has.
  std::size_t grow() {
    while (grown_ < added_.size()) {
      const Index index = added_[grown_++];
      const bool takes_members = is_own_presentation(index);
      for (const Link& link : graph_.uses(index)) {
        if (takes_members || is_need(index, link.slot, link.instance)) add(link.instance);
      }
      for (const Link& user : graph_.users(index)) {
        if (!excerpt_.has[user.instance] && belongs_with(index, user)) add(user.instance);
      }
    }
    return grown_;
  }

  /// A collection that something needs may have none of the part's, and must not be empty.
  void fill_if_empty(Index index) {
    if (!nature(index).collection) return;
    const std::vector<Index> members = members_of(index);
    if (std::any_of(members.begin(), members.end(), [&](Index each) { return excerpt_.has[each]; }))
      return;
    for (const Index member : members) add(member);
  }

  const mapping::Population& population_;
  const graph::ReferenceGraph graph_;
  std::vector<std::optional<Nature>> natures_;  ///< By type.
  std::vector<Index> own_seeds_;
  std::vector<Index> other_seeds_;

  // By instance.
  std::vector<bool> is_replaced_;
  std::vector<bool> is_own_;  ///< The parts that are kept need it.
  std::vector<bool> is_barred_;
  std::vector<bool> is_theirs_;  ///< Something that is barred needs it.

  Excerpt excerpt_;
  std::vector<Index> added_;
  std::size_t grown_ = 0;  ///< From so many of those the excerpt has grown on.
};

}  // namespace

Excerpt excerpt_of(const mapping::Population& population, const structure::Structure& structure,
                   const std::vector<Fate>& fates) {
  return Excerpter(population).take(structure, fates);
}

}  // namespace stepdb::product
