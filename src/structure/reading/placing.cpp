// A file can place a component by a context_dependent_shape_representation, by a mapped item, or
// by both; and a mapped item may or may not be tied to a usage. So each usage first takes what is
// tied to it. Each mapped item that is left then goes to a usage of its two parts that is at the
// same place, or else to one that lacks a place, or else becomes an occurrence.

#include "structure/reading/placing.hpp"

#include <deque>
#include <map>

namespace stepdb::structure {
namespace {

using mapping::Node;
using space::Transform;

/// The usages of one child in one parent.
struct Usages {
  std::deque<std::size_t> unplaced;
  /// Those that are placed, though not by a mapped item.
  std::multimap<RoundedTransform, std::size_t> unmatched;
};

class Placer {
 public:
  Placer(Draft& draft, const Ties& ties, Frames& frames, const FrameInPart& frame_in_part)
      : draft_(draft), ties_(ties), frames_(frames), frame_in_part_(frame_in_part) {}

  void place(const std::vector<Placing>& mapped) {
    for (const Placing& placing : mapped) mapped_.emplace(placing.instance.index(), &placing);
    const std::size_t usages = draft_.occurrences.size();
    for (std::size_t usage = 0; usage < usages; ++usage) take_what_is_tied(usage);

    std::vector<const Placing*> elsewhere;
    for (const Placing& placing : mapped) {
      if (!taken_.contains(placing.instance.index()) && !confirms_a_usage(placing))
        elsewhere.push_back(&placing);
    }
    for (const Placing* placing : elsewhere) place_by_mapped(*placing);
    for (const Node& relationship : ties_.between_parts) place_by_loose(relationship);
    report_unplaced();
  }

 private:
  Usages& usages_of(std::size_t parent, std::size_t child) { return usages_[{parent, child}]; }

  /// What a relationship says of two parts, whichever of them it has first.
  Placing placing_by(const Node& relationship, std::size_t parent, std::size_t child) {
    const Node first = relationship["rep_1"];
    const Node second = relationship["rep_2"];
    const auto fit = [&](const Node& inner, const Node& outer) {
      return (frame_in_part_(inner, child) ? 1 : 0) + (frame_in_part_(outer, parent) ? 1 : 0);
    };
    const bool is_forward = fit(first, second) >= fit(second, first);
    const Node& inner = is_forward ? first : second;
    const Node& outer = is_forward ? second : first;
    Placing placing{relationship, parent, child};
    if (!relationship.is("representation_relationship")) return placing;
    if (const auto across = frames_.across(relationship, is_forward)) {
      placing.placement = frame_in_part_(outer, parent).value_or(Transform()) * *across *
                          frame_in_part_(inner, child).value_or(Transform()).inverse();
    }
    return placing;
  }

  /// The mapped item that a usage's own representation has for its child.
  std::optional<Placing> placing_in(const Node& representation, const Occurrence& usage) {
    if (frame_in_part_(representation, usage.parent) ||
        !seen_.insert(representation.index()).second)
      return std::nullopt;
    for (const Node& item : representation["items"].items()) {
      const Node source = item["mapping_source"]["mapped_representation"];
      const auto frame = frame_in_part_(source, usage.child);
      if (!frame || !taken_.insert(item.index()).second) continue;
      if (const auto known = mapped_.find(item.index()); known != mapped_.end())
        return *known->second;
      Placing placing{item, usage.parent, usage.child};
      if (const auto mapping = frames_.of_mapped(item, representation))
        placing.placement = *mapping * frame->inverse();
      return placing;
    }
    return std::nullopt;
  }

  /// In AP242 a usage's occurrence may have the shape instead. That places its first usage.
  Node bearer_of_ties(const Node& usage) {
    if (ties_.of_usage.contains(usage.index())) return usage;
    const Node occurrence = usage["related_product_definition"];
    return seen_.insert(occurrence.index()).second ? occurrence : Node();
  }

  void take_what_is_tied(std::size_t usage) {
    const Occurrence stated = draft_.occurrences[usage];
    std::map<RoundedTransform, std::size_t> places;
    for (const Node& tied : tied_to(ties_.of_usage, bearer_of_ties(draft_.node(stated.instance)))) {
      const bool is_relationship = tied.is("context_dependent_shape_representation");
      const std::optional<Placing> placing =
          is_relationship ? placing_by(tied["representation_relation"], stated.parent, stated.child)
                          : placing_in(tied, stated);
      if (!placing) continue;
      std::size_t placed = usage;
      if (placing->placement) {
        const auto [place, is_new] = places.try_emplace(rounded(*placing->placement), usage);
        if (is_new && has_room(usage)) {
          place->second = put(usage, *placing);
          if (is_relationship)
            usages_of(stated.parent, stated.child).unmatched.emplace(place->first, place->second);
        } else if (is_new) {
          report_two_places(tied, stated);
        }
        placed = place->second;
      }
      if (is_relationship) draft_.occurrences[placed].placed_by.push_back(tied.index());
      if (placing->instance) note_placer(placed, *placing);
    }
    if (has_room(usage)) usages_of(stated.parent, stated.child).unplaced.push_back(usage);
  }

  void note_placer(std::size_t occurrence, const Placing& placing) {
    draft_.occurrences[occurrence].placed_by.push_back(placing.instance.index());
  }

  bool has_room(std::size_t usage) const {
    const Occurrence& occurrence = draft_.occurrences[usage];
    return !occurrence.placement || occurrence.quantity >= 2;
  }

  /// Places a usage that has room, and returns the occurrence. Of one that stands for several and
  /// has a place already, one is split off.
  std::size_t put(std::size_t usage, const Placing& placing) {
    if (!draft_.occurrences[usage].placement) {
      draft_.occurrences[usage].placement = placing.placement;
      return usage;
    }
    Occurrence& whole = draft_.occurrences[usage];
    whole.quantity -= 1;
    Occurrence piece{placing.instance.index(), whole.parent, whole.child, whole.id, whole.name,
                     whole.designator};
    piece.placement = placing.placement;
    draft_.occurrences.push_back(std::move(piece));
    return draft_.occurrences.size() - 1;
  }

  bool confirms_a_usage(const Placing& placing) {
    if (!placing.placement) return false;
    auto& unmatched = usages_of(placing.parent, placing.child).unmatched;
    const auto match = unmatched.find(rounded(*placing.placement));
    if (match == unmatched.end()) return false;
    note_placer(match->second, placing);
    unmatched.erase(match);
    return true;
  }

  bool fills_a_usage(const Placing& placing) {
    std::deque<std::size_t>& unplaced = usages_of(placing.parent, placing.child).unplaced;
    if (unplaced.empty()) return false;
    const std::size_t usage = unplaced.front();
    note_placer(put(usage, placing), placing);
    if (!has_room(usage) || (!placing.placement && !draft_.occurrences[usage].placement))
      unplaced.pop_front();
    return true;
  }

  void place_by_mapped(const Placing& placing) {
    if (fills_a_usage(placing)) return;
    auto& unmatched = usages_of(placing.parent, placing.child).unmatched;
    if (!unmatched.empty()) {
      note_placer(unmatched.begin()->second, placing);
      report_two_places(placing.instance, draft_.occurrences[unmatched.begin()->second]);
      unmatched.erase(unmatched.begin());
      return;
    }
    draft_.occurrences.push_back({.instance = placing.instance.index(),
                                  .parent = placing.parent,
                                  .child = placing.child,
                                  .name = std::string(placing.instance["name"].text()),
                                  .placement = placing.placement,
                                  .placed_by = {placing.instance.index()}});
  }

  /// For a relationship between two parts' shapes that is tied to no usage.
  void place_by_loose(const Node& relationship) {
    const std::size_t first = ties_.stated_for.at(relationship["rep_1"].index());
    const std::size_t second = ties_.stated_for.at(relationship["rep_2"].index());
    if (first == second) return;
    for (const auto& [parent, child] : {std::pair(second, first), std::pair(first, second)}) {
      const Placing placing = placing_by(relationship, parent, child);
      if (confirms_a_usage(placing) || fills_a_usage(placing)) return;
    }
    if (!relationship.is("representation_relationship_with_transformation")) return;
    draft_.report(codes::unresolved_part, relationship, second,
                  fmt::format("places the shape of {} in that of {}, but no usage makes it a "
                              "component, so it is not counted there",
                              draft_.parts[first].title(), draft_.parts[second].title()));
  }

  std::string one_in_another(const Occurrence& occurrence) const {
    return fmt::format("{} in {}", draft_.parts[occurrence.child].title(),
                       draft_.parts[occurrence.parent].title());
  }

  void report_two_places(const Node& instance, const Occurrence& usage) {
    draft_.report(codes::unresolved_placement, instance, usage.parent,
                  fmt::format("gives a second place to a use of {}; the first is kept",
                              one_in_another(usage)));
  }

  /// A mere list of parts has no shapes, and lacks nothing.
  void report_unplaced() {
    for (const Occurrence& each : draft_.occurrences) {
      const bool has_shape = !ties_.stated[each.child].empty();
      if (!each.placement && (has_shape || !each.placed_by.empty())) {
        draft_.report(codes::unresolved_placement, draft_.node(each.instance), each.parent,
                      fmt::format("uses {} with no placement{}", one_in_another(each),
                                  each.placed_by.empty() ? "" : " that can be read"));
      } else if (has_shape && each.quantity != 1) {
        draft_.report(
            codes::unresolved_placement, draft_.node(each.instance), each.parent,
            fmt::format("uses a quantity of {} with one placement for all", one_in_another(each)));
      }
    }
  }

  Draft& draft_;
  const Ties& ties_;
  Frames& frames_;
  const FrameInPart& frame_in_part_;
  std::map<std::pair<std::size_t, std::size_t>, Usages> usages_;
  std::unordered_map<Index, const Placing*> mapped_;  ///< By instance.
  std::unordered_set<Index> taken_;                   ///< The mapped items that usages are tied to.
  std::unordered_set<Index> seen_;  ///< The usages' own representations and occurrences.
};

}  // namespace

void place_occurrences(Draft& draft, const Ties& ties, Frames& frames,
                       const FrameInPart& frame_in_part, const std::vector<Placing>& mapped) {
  Placer(draft, ties, frames, frame_in_part).place(mapped);
}

}  // namespace stepdb::structure
