#include <fmt/format.h>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

constexpr std::size_t longest_letter = 32;

/// The aspects that are related to one. The practice has features and targets point to their datum,
/// and some files have it the other way round.
std::vector<Node> related_aspects(Links& links, const Node& aspect, Element& element) {
  constexpr std::string_view relating = "relating_shape_aspect";
  constexpr std::string_view related = "related_shape_aspect";
  std::vector<Node> others;
  for (const auto& [near, far] : {std::pair(related, relating), std::pair(relating, related)}) {
    for (const Node& each : links.users(aspect, "shape_aspect_relationship", near)) {
      if (each.is("dimensional_location")) continue;
      others.push_back(each[far]);
      element.sources.push_back(each);
    }
  }
  order_as_in_file(others);
  return others;
}

void read_datum(Links& links, Datum& datum) {
  datum.label = trim(datum.instance["identification"].text());
  datum.text = datum.label;
  std::vector<Node> datums = members_of(links, datum.instance);
  datums.push_back(datum.instance);
  std::vector<Node> starts;
  for (const Node& each : datums) {
    for (const Node& other : related_aspects(links, each, datum)) {
      if (other.is("datum_feature") && each.index() == datum.instance.index())
        datum.features.push_back(other);
      if (other.is("datum_feature") || other.is("datum_target")) starts.push_back(other);
    }
  }
  reach_geometry(links, std::move(starts), datum);
  // What a datum itself is tied to is an ideal plane or axis, as a rule, and no face of the part.
  if (datum.items.empty()) reach_geometry(links, {datum.instance}, datum);
}

void read_sizes(Links& links, Datum& target) {
  for (const Node& property : links.users(target.instance, "property_definition", "definition")) {
    for (const Node& tie : links.users(property, "shape_definition_representation", "definition")) {
      for (const Node& item : links.list(tie["used_representation"]["items"])) {
        if (!traits::item_name(item).starts_with("target ")) continue;
        if (const auto size = read_quantity(links, item, target)) target.sizes.push_back(*size);
      }
    }
  }
  // A length goes before a width, as it does in the alphabet.
  std::ranges::stable_sort(target.sizes, {},
                           [](const Quantity& size) { return traits::item_name(size.measure); });
}

void read_target(Links& links, Datum& target) {
  target.is_target = true;
  target.shape = traits::plain_name(target.instance.of("shape_aspect", "description"));
  std::vector<Node> others = related_aspects(links, target.instance, target);
  const auto is_datum = [](const Node& other) { return other.is("datum"); };
  // Some targets are tied only to their datum's feature.
  const auto feature =
      std::ranges::find_if(others, [](const Node& other) { return other.is("datum_feature"); });
  if (std::ranges::none_of(others, is_datum) && feature != others.end())
    others = related_aspects(links, *feature, target);
  if (const auto datum = std::ranges::find_if(others, is_datum); datum != others.end())
    target.datum = *datum;
  target.sources.push_back(target.datum);

  const std::string letter = letter_of(target.datum);
  const std::string_view number = trim(target.instance["target_id"].text());
  target.label = number.starts_with(letter) ? std::string(number) : letter + std::string(number);
  read_sizes(links, target);
  std::vector<std::string> sizes;
  sizes.reserve(target.sizes.size());
  for (const Quantity& size : target.sizes) {
    const bool is_diameter = traits::item_name(size.measure) == "target diameter";
    sizes.push_back((is_diameter ? "⌀" : "") + size.text());
  }
  const std::string details = target.shape + ' ' + join(sizes, "×");
  target.text = target.label;
  if (!trim(details).empty()) target.text += fmt::format(" ({})", trim(details));
  reach_geometry(links, {target.instance}, target);
}

}  // namespace

std::string letter_of(const Node& datum) {
  return abbreviated(trim(datum["identification"].text()), longest_letter);
}

std::vector<Node> members_of(Links& links, const Node& common_datum) {
  std::vector<Node> members;
  if (!common_datum.is("common_datum")) return members;
  for (const Node& each :
       links.users(common_datum, "shape_aspect_relationship", "relating_shape_aspect")) {
    const Node member = each["related_shape_aspect"];
    if (member.is("datum") && !each.is("dimensional_location")) members.push_back(member);
  }
  return members;
}

std::vector<Datum> read_datums(Links& links) {
  return read_each<Datum>(links, {"datum", "datum_target"}, [&](Datum& each) {
    if (each.instance.is("datum")) {
      read_datum(links, each);
    } else {
      read_target(links, each);
    }
  });
}

}  // namespace stepdb::pmi
