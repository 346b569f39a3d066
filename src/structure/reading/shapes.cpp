// A part's shape starts at the representations that are stated for it. Those that plain
// relationships join to them, in either direction, share their frame: together they are a group.
// A mapped item, or a relationship with a transformation, leads on to another group. If that is
// the first group of another part, it is a use of that part; if not, it is more of this shape.

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include "structure/reading/placing.hpp"

namespace stepdb::structure {
namespace {

using mapping::Node;
using space::Transform;

constexpr int max_mapping_depth = 64;

/// Mapped items can multiply a shape beyond any memory, so the steps through all shapes have a
/// bound: this many, and some for each instance. Steps into mapped groups are counted apart, so
/// that one such shape does not cost the other parts theirs.
constexpr std::size_t free_shape_steps = 250'000;
constexpr std::size_t shape_steps_per_instance = 4;

/// Sets aside each tessellation of what the part also has exactly.
void separate_second_forms(Part& part) {
  bool has_exact_body = false;
  bool has_exact_solid = false;
  for (const ShapeItem& body : part.bodies) {
    has_exact_body |= !body.is_tessellated;
    has_exact_solid |= !body.is_tessellated && body.is_solid;
  }
  const auto second =
      std::stable_partition(part.bodies.begin(), part.bodies.end(), [&](const ShapeItem& body) {
        return !body.is_tessellated || !(body.is_solid ? has_exact_solid : has_exact_body);
      });
  part.second_forms.assign(second, part.bodies.end());
  part.bodies.erase(second, part.bodies.end());
}

/// Some exporters list the components' bodies in the assembly's representation too.
void drop_bodies_of_components(Draft& draft) {
  std::vector<bool> is_assembly(draft.parts.size());
  std::vector<bool> is_used(draft.parts.size());
  for (const Occurrence& each : draft.occurrences) {
    is_assembly[each.parent] = is_used[each.child] = true;
  }
  std::unordered_set<Index> of_components;
  for (std::size_t part = 0; part < draft.parts.size(); ++part) {
    if (is_assembly[part] || !is_used[part]) continue;
    for (const ShapeItem& body : draft.parts[part].bodies) of_components.insert(body.item);
  }
  for (std::size_t part = 0; part < draft.parts.size(); ++part) {
    if (!is_assembly[part]) continue;
    std::erase_if(draft.parts[part].bodies,
                  [&](const ShapeItem& body) { return of_components.contains(body.item); });
  }
}

class ShapeReader {
 public:
  explicit ShapeReader(Draft& draft)
      : draft_(draft),
        ties_(draft),
        frames_(draft),
        most_steps_(free_shape_steps +
                    shape_steps_per_instance * draft.population.instances.size()) {}

  void read() {
    read_relations();
    std::vector<std::vector<Node>> groups;
    for (part_ = 0; part_ < draft_.parts.size(); ++part_) {
      for (const Node& each : groups.emplace_back(group_of(ties_.stated[part_]))) {
        owners_[each.index()].push_back(part_);
        frames_in_parts_.emplace(std::pair(each.index(), part_), Transform());
      }
    }
    for (part_ = 0; part_ < draft_.parts.size(); ++part_) read_part(groups[part_]);

    const FrameInPart frame_in_part = [this](const Node& representation, std::size_t part) {
      const auto found = frames_in_parts_.find({representation.index(), part});
      return found == frames_in_parts_.end() ? std::nullopt : std::optional(found->second);
    };
    place_occurrences(draft_, ties_, frames_, frame_in_part, mapped_);
    drop_bodies_of_components(draft_);
    for (Part& part : draft_.parts) {
      separate_second_forms(part);
      part.body_count = part.bodies.size();
    }
  }

 private:
  Part& part() { return draft_.parts[part_]; }

  /// Notes which parts use each other, and which are made or derived from each other.
  void read_relations() {
    for (const Occurrence& each : draft_.occurrences) used_.emplace(each.parent, each.child);
    for (const Node& each : draft_.extents.of("product_definition_relationship")) {
      const auto relating = draft_.part_at(each["relating_product_definition"]);
      const auto related = draft_.part_at(each["related_product_definition"]);
      if (!relating || !related || each.is("assembly_component_usage")) continue;
      derived_.emplace(*relating, *related);
      derived_.emplace(*related, *relating);
    }
  }

  void report_once(const Node& instance, std::string_view predicate) {
    if (!reported_.insert(instance.index()).second) return;
    draft_.report(codes::unresolved_shape, instance, part_,
                  fmt::format("{}, so the shape of {} is incomplete", predicate, part().title()));
  }

  bool take_step() {
    std::size_t& steps = depth_ == 0 ? direct_steps_ : nested_steps_;
    if (steps == most_steps_) {
      if (const Node definition = draft_.node(part().instance))
        report_once(definition, "has a shape that repeats more items than can be followed");
      return false;
    }
    ++steps;
    return true;
  }

  std::vector<Node> group_of(const std::vector<Node>& starts) {
    std::vector<Node> group;
    std::unordered_set<Index> members;
    const auto add = [&](const Node& each) {
      if (!on_path_.contains(each.index()) && members.insert(each.index()).second)
        group.push_back(each);
    };
    for (const Node& start : starts) add(start);
    for (std::size_t next = 0; next < group.size();) {
      for (const Tie& tie : tied_to(ties_.plain, group[next++])) {
        if (!take_step()) return group;
        add(tie.other);
      }
    }
    return group;
  }

  void read_part(const std::vector<Node>& group) {
    for (const Node& each : group) part().representations.push_back(each.index());
    sources_.clear();
    read_group(group, Transform());
    read_aspects();
  }

  void read_group(const std::vector<Node>& group, const Transform& frame) {
    for (const Node& each : group) {
      on_path_.insert(each.index());
      if (frames_in_parts_.emplace(std::pair(each.index(), part_), frame).second)
        part().representations.push_back(each.index());
    }
    std::unordered_set<Index> items;
    for (const Node& each : group) {
      if (!take_step()) break;
      for (const Node& item : each["items"].items()) {
        if (!take_step()) break;
        if (!item) {
          report_once(each, "lists an item that is not in this file");
        } else if (items.insert(item.index()).second) {
          read_item(item, each, frame);
        }
      }
      for (const Tie& tie : tied_to(ties_.transformed, each)) {
        if (!take_step()) break;
        // The inner one is rep_1. Only a part's own shape is known to be the outer one regardless.
        if ((tie.is_from_first && depth_ > 0) || on_path_.contains(tie.other.index())) continue;
        descend(tie.relationship, tie.other, frames_.across(tie.relationship, !tie.is_from_first),
                frame);
      }
    }
    for (const Node& each : group) on_path_.erase(each.index());
  }

  ShapeItem shape_item(const Node& item, const Node& representation, const Transform& frame) {
    return {item.index(),
            representation.index(),
            frames_.millimetres(representation),
            frame,
            item.is("solid_model") || item.is("tessellated_solid"),
            item.is("tessellated_item"),
            mapped_by_};
  }

  void read_item(const Node& item, const Node& representation, const Transform& frame) {
    if (item.is("mapped_item")) {
      mapped_by_.push_back(item.index());
      read_mapped(item, frames_.of_mapped(item, representation), frame);
      mapped_by_.pop_back();
    } else if (is_body(item)) {
      part().bodies.push_back(shape_item(item, representation, frame));
    } else if (!item.is("placement") && !item.is("cartesian_transformation_operator")) {
      part().other_items.push_back(shape_item(item, representation, frame));
    }
  }

  /// The part that mapping this representation is a use of.
  std::optional<std::size_t> component_with(const Node& representation) {
    const auto [known, is_new] = components_.try_emplace({representation.index(), part_});
    if (!is_new) return known->second;
    for (const std::size_t owner : tied_to(owners_, representation)) {
      if (!take_step()) break;
      if (used_.contains({part_, owner})) return known->second = owner;
      if (!known->second && !derived_.contains({part_, owner})) known->second = owner;
    }
    if (frames_in_parts_.contains(known->first)) known->second.reset();
    return known->second;
  }

  void read_mapped(const Node& item, const std::optional<Transform>& mapping,
                   const Transform& frame) {
    const Node source = item["mapping_source"]["mapped_representation"];
    if (!source.is("representation")) {
      report_once(item, "maps what is no representation in this file");
    } else if (const auto child = component_with(source)) {
      Placing placing{item, part_, *child};
      if (mapping) {
        placing.placement = frame * *mapping;
        // A component's solids and its surfaces may be mapped one after the other.
        const auto first =
            sources_.try_emplace({*child, rounded(*placing.placement)}, source.index()).first;
        if (first->second != source.index()) return;
      }
      mapped_.push_back(placing);
    } else if (on_path_.contains(source.index())) {
      report_once(item, "maps a representation into itself");
    } else {
      descend(item, source, mapping, frame);
    }
  }

  void descend(const Node& through, const Node& source, const std::optional<Transform>& mapping,
               const Transform& frame) {
    if (!mapping) {
      report_once(through, "has no transformation that can be read");
    } else if (depth_ == max_mapping_depth) {
      report_once(through, fmt::format("is nested in {} others", max_mapping_depth));
    } else {
      ++depth_;
      read_group(group_of({source}), frame * *mapping);
      --depth_;
    }
  }

  /// Aspects mostly name again what the part has, or add surfaces that only mark an area. So they
  /// give the solids that it lacks, and other bodies only if it has none at all.
  void read_aspects() {
    if (ties_.of_aspects[part_].empty()) return;
    std::unordered_set<Index> known;
    for (const ShapeItem& body : part().bodies) known.insert(body.item);
    std::vector<ShapeItem> added;
    for (const Node& each : group_of(ties_.of_aspects[part_])) {
      if (owners_.contains(each.index()) || frames_in_parts_.contains({each.index(), part_}))
        continue;
      for (const Node& item : each["items"].items()) {
        if (!take_step()) return;
        if (is_body(item) && known.insert(item.index()).second)
          added.push_back(shape_item(item, each, Transform()));
      }
    }
    const auto is_solid = [](const ShapeItem& body) { return body.is_solid; };
    if (!part().bodies.empty() || std::any_of(added.begin(), added.end(), is_solid))
      std::erase_if(added, std::not_fn(is_solid));
    for (const ShapeItem& body : added) {
      part().bodies.push_back(body);
      if (frames_in_parts_.emplace(std::pair(body.representation, part_), Transform()).second)
        part().representations.push_back(body.representation);
    }
  }

  using RepresentationInPart = std::pair<Index, std::size_t>;

  Draft& draft_;
  Ties ties_;
  Frames frames_;
  std::size_t most_steps_;
  std::size_t direct_steps_ = 0;
  std::size_t nested_steps_ = 0;
  std::set<std::pair<std::size_t, std::size_t>> used_;  ///< Parent and child.
  std::set<std::pair<std::size_t, std::size_t>> derived_;
  /// By representation, the parts in whose first group it is.
  std::unordered_map<Index, std::vector<std::size_t>> owners_;
  std::map<RepresentationInPart, Transform> frames_in_parts_;
  std::map<RepresentationInPart, std::optional<std::size_t>> components_;
  std::vector<Placing> mapped_;
  std::unordered_set<Index> reported_;

  // Of the part being read.
  std::size_t part_ = 0;
  int depth_ = 0;  ///< How many groups lie above the current one.
  std::unordered_set<Index> on_path_;
  std::vector<Index> mapped_by_;
  /// By component and place, the representation that was mapped there first.
  std::map<std::pair<std::size_t, RoundedTransform>, Index> sources_;
};

}  // namespace

void read_shapes(Draft& draft) {
  ShapeReader(draft).read();
}

}  // namespace stepdb::structure
