#include "traits/colours.hpp"

#include <algorithm>
#include <bitset>
#include <map>
#include <utility>

#include "traits/records.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

/// Overriding passes by this many styled items of other items, or for other uses, at most.
constexpr int max_passed_over = 16;

/// A bit for each value of Painted.
using Kinds = std::bitset<8>;

/// Where a style holds. With neither member, that is everywhere.
struct Scope {
  Path path;
  Index context = part21::dangling;

  bool operator==(const Scope&) const = default;
  bool operator<(const Scope& other) const {
    return std::tie(path, context) < std::tie(other.path, other.context);
  }
};

/// What a styled item gives its item in one scope.
struct Coat {
  std::vector<Shade> shades;
  Kinds overridden;
};

struct Styled {
  Node instance;
  Node item;
  std::map<Scope, Coat> coats;
  Kinds overridden_everywhere;
  Styled* below = nullptr;  ///< The one that it overrides.
};

class ColourReader {
 public:
  explicit ColourReader(const Owners& owners)
      : owners_(owners),
        occurrences_(owners.structure().occurrences),
        styles_(owners.population()) {
    for (std::size_t i = 0; i < occurrences_.size(); ++i) {
      const auto [entry, is_new] =
          sole_uses_.try_emplace({occurrences_[i].parent, occurrences_[i].child}, i);
      if (!is_new) entry->second.reset();
    }
  }

  std::vector<Colour> read() {
    for (const Node& each : owners_.extents().of("styled_item")) {
      styled_.emplace(each.index(), styled_from(each));
    }
    link_overrides();
    for (const auto& [index, styled] : styled_) override_below(styled);
    std::vector<Colour> colours;
    for (const auto& [index, styled] : styled_) add_colours(colours, styled);
    return colours;
  }

 private:
  /// Narrows a scope to one element of a style's context.
  void narrow(Scope& scope, const Node& context, const Styled& styled) const {
    const std::vector<Owner> owners = owners_.of(context);
    if (owners.size() == 1 && !owners[0].path.empty()) {
      scope.path.insert(scope.path.end(), owners[0].path.begin(), owners[0].path.end());
      return;
    }
    if (context.is("shape_representation")) {
      for (const Owner& painted : owners_.of(styled.item)) {
        // A part's own shape is wherever the part is.
        if (std::binary_search(owners.begin(), owners.end(), painted)) return;
        const auto use =
            owners.size() == 1 ? sole_uses_.find({owners[0].part, painted.part}) : sole_uses_.end();
        if (const auto sole = use == sole_uses_.end() ? std::nullopt : use->second) {
          scope.path.push_back(*sole);
          return;
        }
      }
    }
    // One that dangles still confines the style, so the styled item stands in for it.
    if (scope.context == part21::dangling)
      scope.context = (context ? context : styled.instance).index();
  }

  /// Files list the uses on a path from either end.
  void put_outermost_first(Path& path) const {
    path.erase(std::unique(path.begin(), path.end()), path.end());
    if (path.size() > 1 && occurrences_[path[0]].child != occurrences_[path[1]].parent &&
        occurrences_[path[1]].child == occurrences_[path[0]].parent) {
      std::reverse(path.begin(), path.end());
    }
  }

  Styled styled_from(const Node& instance) {
    Styled styled{instance, instance.of("styled_item", "item")};
    Scope whole;
    for (const Node& context : instance["style_context"].items()) {
      if (whole.path.size() < max_path) narrow(whole, context, styled);
    }
    for (const Node& assignment : listed(instance.of("styled_item", "styles"))) {
      Scope scope = whole;
      if (assignment.is("presentation_style_by_context"))
        narrow(scope, assignment["style_context"], styled);
      put_outermost_first(scope.path);
      std::vector<Shade>& shades = styled.coats[scope].shades;
      for (const Shade& shade : styles_.shades_of(assignment)) add_shade(shades, shade);
    }
    return styled;
  }

  /// Styled items that override each other in a circle override nothing.
  void link_overrides() {
    for (auto& [index, styled] : styled_) {
      const auto below = styled_.find(styled.instance["over_ridden_style"].index());
      if (below != styled_.end()) styled.below = &below->second;
    }
    std::unordered_map<const Styled*, Index> reached_from;
    for (auto& [index, start] : styled_) {
      Styled* place = &start;
      while (place != nullptr && reached_from.emplace(place, index).second) place = place->below;
      if (place == nullptr || reached_from[place] != index) continue;
      while (place->below != nullptr) place = std::exchange(place->below, nullptr);
    }
  }

  /// A colour for a face leaves its solid's in force, and one for curves that of surfaces.
  void override_below(const Styled& top) {
    for (const auto& [scope, coat] : top.coats) {
      Kinds kinds;
      for (const Shade& shade : coat.shades) kinds.set(static_cast<std::size_t>(shade.applies_to));
      int passed_over = 0;
      for (Styled* lower = top.below; lower != nullptr && passed_over < max_passed_over;
           lower = lower->below) {
        Kinds* overridden =
            owners_.lies_in(lower->item, top.item) ? marks_of(*lower, scope) : nullptr;
        // Where all is marked already, another has most likely been down this chain.
        if (overridden == nullptr || (kinds & ~*overridden).none()) ++passed_over;
        if (overridden != nullptr) *overridden |= kinds;
      }
    }
  }

  static Kinds* marks_of(Styled& styled, const Scope& scope) {
    if (scope == Scope()) return &styled.overridden_everywhere;
    const auto coat = styled.coats.find(scope);
    return coat == styled.coats.end() ? nullptr : &coat->second.overridden;
  }

  /// Those for whom a style in this scope colours the item.
  std::vector<std::optional<Owner>> painted(const Styled& styled, const Scope& scope) const {
    std::vector<Owner> owners = owners_.of(styled.item);
    if (!scope.path.empty()) {
      // Of the parts that share a shape, the use says which is meant.
      const std::size_t used = occurrences_[scope.path.back()].child;
      const auto is_other = [&](const Owner& owner) { return owner.part != used; };
      if (!std::all_of(owners.begin(), owners.end(), is_other)) std::erase_if(owners, is_other);
      if (owners.empty()) owners.push_back({used});
      for (Owner& owner : owners) {
        owner.path.insert(owner.path.begin(), scope.path.begin(), scope.path.end());
        put_outermost_first(owner.path);
      }
    }
    return or_nobody(owners);
  }

  void add_colours(std::vector<Colour>& colours, const Styled& styled) const {
    for (const auto& [scope, coat] : styled.coats) {
      const Kinds overridden = coat.overridden | styled.overridden_everywhere;
      const Node context(owners_.population(), scope.context);
      for (const std::optional<Owner>& owner : painted(styled, scope)) {
        for (const Shade& shade : coat.shades) {
          if (!overridden[static_cast<std::size_t>(shade.applies_to)])
            colours.push_back({styled.instance, styled.item, owner, context, shade});
        }
      }
    }
  }

  const Owners& owners_;
  const std::vector<structure::Occurrence>& occurrences_;
  Styles styles_;
  /// By parent and child, their occurrence if there is just one.
  std::map<std::pair<std::size_t, std::size_t>, std::optional<std::size_t>> sole_uses_;
  std::map<Index, Styled> styled_;
};

}  // namespace

std::vector<Colour> colours_of(const Owners& owners) {
  return ColourReader(owners).read();
}

}  // namespace stepdb::traits
