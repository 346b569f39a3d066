#include "traits/styles.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

/// Sound styles are six deep.
constexpr int max_style_depth = 32;

constexpr std::array<std::string_view, 5> painted_names = {"surface", "curve", "point", "text",
                                                           "symbol"};

/// In this order, the bits of a colour's place are its blue, green and red.
constexpr std::array<std::string_view, 8> standard_colours = {
    "black", "blue", "green", "cyan", "red", "magenta", "yellow", "white"};

/// By the name of the entity that refers to the colour.
Painted painted_by(std::string_view entity) {
  for (std::size_t i = 0; i < painted_names.size(); ++i) {
    if (entity.starts_with(painted_names.at(i))) return static_cast<Painted>(i);
  }
  return Painted::surface;
}

std::optional<Shade> shade_of(const Node& colour, Painted applies_to) {
  Shade shade{applies_to};
  if (!colour["name"].is_unset()) shade.name = colour["name"].text();
  if (colour.is("colour_rgb")) {
    shade.components = {colour["red"].real(), colour["green"].real(), colour["blue"].real()};
  } else if (!colour.is("pre_defined_colour")) {
    return std::nullopt;
  } else if (const auto* known = std::find(standard_colours.begin(), standard_colours.end(),
                                           to_lower(colour["name"].text()));
             known != standard_colours.end()) {
    const auto bits = known - standard_colours.begin();
    shade.components = {bits >> 2 & 1, bits >> 1 & 1, bits & 1};
  }
  return shade;
}

/// A highlight has the colour of the light, and a context is no part of its style.
bool gives_colour(const mapping::Slot& slot) {
  return slot.attribute_name != "specular_colour" && slot.attribute_name != "style_context";
}

}  // namespace

std::string_view name_of(Painted painted) {
  return painted_names.at(static_cast<std::size_t>(painted));
}

void add_shade(std::vector<Shade>& shades, const Shade& shade) {
  if (shades.size() < max_shades && std::find(shades.begin(), shades.end(), shade) == shades.end())
    shades.push_back(shade);
}

const Styles::Look& Styles::read(const Node& style, int depth) {
  if (!style || depth == max_style_depth || style.is("styled_item")) return nothing_;
  // A style that contains itself finds its own entry, which is still empty.
  const auto [entry, is_new] = looks_.try_emplace(style.index());
  Look& stored = entry->second;
  if (!is_new) return stored;

  Look look;
  if (style.is("surface_style_transparent")) look.transparency = style["transparency"].real();
  const mapping::Instance& instance = style.instance();
  for (std::size_t i = 0; i < instance.values().size(); ++i) {
    const mapping::Slot& slot = instance.type->slots[i];
    if (!gives_colour(slot)) continue;
    part21::for_each_reference(instance.values()[i], [&](const part21::Value& reference) {
      const Node target(population_, reference);
      if (const auto shade = shade_of(target, painted_by(slot.entity_name))) {
        add_shade(look.shades, *shade);
      } else if (slot.entity_name.find("style") != std::string::npos) {
        const Look& inner = read(target, depth + 1);
        for (const Shade& each : inner.shades) add_shade(look.shades, each);
        if (!look.transparency) look.transparency = inner.transparency;
      }
    });
  }
  // The rendering of one side of a surface has the transparency, and its fill often the colour.
  const bool is_side = style.is("surface_side_style") || style.is("surface_style_usage");
  for (Shade shade : look.shades) {
    if (is_side && look.transparency && shade.applies_to == Painted::surface)
      shade.transparency = look.transparency;
    add_shade(stored.shades, shade);
  }
  if (!is_side) stored.transparency = look.transparency;
  return stored;
}

}  // namespace stepdb::traits
