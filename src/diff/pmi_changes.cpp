#include "diff/pmi_changes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <unordered_map>

#include "base/text.hpp"
#include "pmi/listing.hpp"

namespace stepdb::diff {
namespace {

constexpr std::size_t unpaired = SIZE_MAX;

/// One model's elements.
struct PmiSide {
  explicit PmiSide(const mapping::Population& population)
      : listing(pmi::listing_of(population, pmi::may_have_pmi(population)
                                                ? structure::structure_of(population)
                                                : structure::Structure())),
        partners(listing.instances.size(), unpaired) {}

  const PmiElement& element(std::size_t place) const { return listing.list.elements[place]; }
  bool is_open(std::size_t place) const {
    return partners[place] == unpaired && element(place).kind != PmiKind::saved_view;
  }

  pmi::Listing listing;
  std::vector<std::size_t> partners;
  /// Each element's own instance and its items, as the new model numbers them.
  std::vector<std::vector<mapping::Index>> selves;
  std::vector<std::vector<mapping::Index>> items;
  /// By instance, its place among the differences.
  std::unordered_map<mapping::Index, std::size_t> places;
};

std::string noun_of(const PmiElement& element) {
  std::string noun = element.kind == PmiKind::datum_target ? "" : element.type;
  noun = fmt::format("{} {}", noun, name_of(element.kind));
  std::ranges::replace(noun, '_', ' ');
  return std::string(trim(noun));
}

std::string text_or_gap(const PmiElement& element) {
  return element.text.empty() ? "(no value)" : element.text;
}

class PmiComparer {
 public:
  PmiComparer(const mapping::Population& before, const mapping::Population& after,
              const Differences& differences, double tolerance)
      : old_(before), new_(after), tolerance_(tolerance) {
    identify(old_, before, [&](mapping::Index index) { return differences.successors[index]; });
    identify(new_, after, [](mapping::Index index) { return index; });
    for (std::size_t place = 0; place < differences.list.size(); ++place) {
      const Difference& each = differences.list[place];
      if (each.before != nullptr) old_.places[each.before - before.instances.data()] = place;
      if (each.after != nullptr) new_.places[each.after - after.instances.data()] = place;
    }
  }

  std::vector<PmiChange> changes() {
    // An exporter writes every instance anew, so the matching of instances may not know an element
    // again. What reads the same on the same faces is the same, whatever that matching says.
    using Key = std::tuple<std::string, std::string, std::vector<mapping::Index>>;
    pair_by([](const PmiSide& side, std::size_t i) {
      return Key(side.element(i).type, side.element(i).text, side.items[i]);
    });
    pair_by([](const PmiSide& side, std::size_t i) { return Key("", "", side.selves[i]); });
    pair_by([](const PmiSide& side, std::size_t i) {
      return Key(side.element(i).type, "", side.items[i]);
    });
    pair_by([](const PmiSide& side, std::size_t i) {
      return Key(side.element(i).type, side.element(i).text, {});
    });

    std::vector<PmiChange> changes;
    for (std::size_t i = 0; i < old_.partners.size(); ++i) {
      if (old_.is_open(i)) {
        changes.push_back({old_.element(i), {}, alone("removed", old_, i), places_of(old_, i)});
      } else if (old_.partners[i] != unpaired) {
        add_if_changed(i, old_.partners[i], changes);
      }
    }
    for (std::size_t i = 0; i < new_.partners.size(); ++i) {
      if (new_.is_open(i))
        changes.push_back({{}, new_.element(i), alone("added", new_, i), places_of(new_, i)});
    }
    return changes;
  }

 private:
  static void identify(PmiSide& side, const mapping::Population& population, const auto& renumber) {
    for (std::size_t i = 0; i < side.partners.size(); ++i) {
      side.selves.push_back({renumber(side.listing.instances[i].front())});
      std::vector<mapping::Index>& items = side.items.emplace_back();
      for (const std::uint64_t number : side.element(i).items)
        items.push_back(renumber(population.numbers.find(number)));
      std::ranges::sort(items);
    }
  }

  /// Pairs those that are left, of one kind and with equal keys, in their order.
  void pair_by(const auto& key_of) {
    std::map<std::pair<PmiKind, decltype(key_of(new_, 0))>, std::deque<std::size_t>> waiting;
    for (std::size_t i = 0; i < new_.partners.size(); ++i) {
      if (new_.is_open(i)) waiting[{new_.element(i).kind, key_of(new_, i)}].push_back(i);
    }
    for (std::size_t i = 0; i < old_.partners.size(); ++i) {
      if (!old_.is_open(i)) continue;
      const auto found = waiting.find({old_.element(i).kind, key_of(old_, i)});
      if (found == waiting.end() || found->second.empty()) continue;
      old_.partners[i] = found->second.front();
      new_.partners[found->second.front()] = i;
      found->second.pop_front();
    }
  }

  static std::string alone(std::string_view verb, const PmiSide& side, std::size_t place) {
    const PmiElement& element = side.element(place);
    return fmt::format("{} {}: {}", verb, noun_of(element), text_or_gap(element));
  }

  static std::vector<std::size_t> places_of(const PmiSide& side, std::size_t place,
                                            std::vector<std::size_t> places = {}) {
    for (const mapping::Index index : side.listing.instances[place]) {
      if (const auto found = side.places.find(index); found != side.places.end())
        places.push_back(found->second);
    }
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
  }

  /// What differs and does not show in the texts.
  std::vector<std::string> unshown_differences(const PmiElement& before,
                                               const PmiElement& after) const {
    std::vector<std::string> found;
    const auto compare = [&](std::string_view name, const std::string& was, const std::string& is) {
      if (was == is) return;
      found.push_back(
          fmt::format("{} {} -> {}", name, was.empty() ? "none" : was, is.empty() ? "none" : is));
    };
    compare("unit", before.unit, after.unit);
    compare("extent", before.extent, after.extent);
    compare("line", before.frame ? "lower" : "top", after.frame ? "lower" : "top");
    if (before.text != after.text) return found;
    compare("type", before.type, after.type);
    compare("zone", before.zone, after.zone);
    for (const auto& [name, member] :
         {std::pair("value", &PmiElement::value), std::pair("lower", &PmiElement::lower),
          std::pair("upper", &PmiElement::upper), std::pair("minimum", &PmiElement::minimum),
          std::pair("maximum", &PmiElement::maximum)}) {
      const std::optional<double> was = before.*member;
      const std::optional<double> is = after.*member;
      if (was && is && std::abs(*was - *is) <= tolerance_) continue;
      compare(name, was ? fmt::format("{}", *was) : "", is ? fmt::format("{}", *is) : "");
    }
    return found;
  }

  void add_if_changed(std::size_t old_place, std::size_t new_place,
                      std::vector<PmiChange>& changes) const {
    const PmiElement& before = old_.element(old_place);
    const PmiElement& after = new_.element(new_place);
    std::vector<std::string> others = unshown_differences(before, after);
    const bool has_moved = old_.items[old_place] != new_.items[new_place];
    if (has_moved) others.emplace_back("on other geometry");
    if (before.text == after.text && others.empty()) return;
    std::vector<std::size_t> places = places_of(new_, new_place, places_of(old_, old_place));
    // Then the numbers differ by no more than the tolerance that was asked for.
    if (tolerance_ > 0 && places.empty() && !has_moved) return;

    std::string words = fmt::format("changed {}: {}", noun_of(after), text_or_gap(before));
    if (before.text != after.text) words += " -> " + text_or_gap(after);
    if (!others.empty()) words += fmt::format(" ({})", join(others, "; "));
    changes.push_back({before, after, std::move(words), std::move(places)});
  }

  PmiSide old_;
  PmiSide new_;
  double tolerance_;
};

}  // namespace

std::vector<PmiChange> compare_pmi(const mapping::Population& before,
                                   const mapping::Population& after, const Differences& differences,
                                   double tolerance) {
  if (differences.list.empty() || (!pmi::may_have_pmi(before) && !pmi::may_have_pmi(after)))
    return {};
  return PmiComparer(before, after, differences, tolerance).changes();
}

}  // namespace stepdb::diff
