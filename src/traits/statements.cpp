#include "traits/statements.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

// Labels are compared as key_of() gives them. "sw", "ptc" and "nx" are CAD systems' prefixes.
constexpr auto material_labels = std::to_array<std::string_view>({"material",
                                                                  "materialname",
                                                                  "materialdesignation",
                                                                  "materialgrade",
                                                                  "materialspecification",
                                                                  "materialtype",
                                                                  "partmaterial",
                                                                  "rawmaterial",
                                                                  "swmaterial",
                                                                  "ptcmaterialname",
                                                                  "ptcmastermaterial",
                                                                  "nxmaterial",
                                                                  "werkstoff",
                                                                  "matiere",
                                                                  "matière",
                                                                  "matériau",
                                                                  "materiale",
                                                                  "materiaal",
                                                                  "Материал",
                                                                  "материал",
                                                                  "材料",
                                                                  "材质",
                                                                  "材質"});
constexpr auto density_labels = std::to_array<std::string_view>(
    {"density", "densitymeasure", "massdensity", "materialdensity", "swdensity", "mpdensity",
     "prompdensity", "ptcmassdensity", "dichte", "densité", "massevolumique", "Плотность",
     "плотность", "密度"});
/// What exporters put where they have nothing to say.
constexpr auto empty_labels = std::to_array<std::string_view>(
    {"", "name", "value", "text", "string", "none", "userdefinedattribute", "materialproperty"});

/// Without case, spaces or punctuation.
std::string key_of(std::string_view label) {
  constexpr std::size_t longest_label = 80;
  std::string key = to_lower(label.substr(0, longest_label));
  std::erase_if(key, [](char byte) {
    return static_cast<unsigned char>(byte) < 0x80 && !is_digit(byte) && (byte < 'a' || byte > 'z');
  });
  return key;
}

template <typename Labels>
bool is_among(std::string_view label, const Labels& labels) {
  return std::find(labels.begin(), labels.end(), key_of(label)) != labels.end();
}

bool means_material(std::string_view label) {
  return is_among(label, material_labels);
}

bool means_density(std::string_view label) {
  return is_among(label, density_labels) || key_of(label).starts_with("densityof");
}

bool means_nothing(std::string_view label) {
  return is_among(label, empty_labels);
}

std::string_view text_in(const Node& item) {
  for (const char* attribute : {"description", "value_component", "the_value"}) {
    if (const std::string_view text = trim(item[attribute].text()); !text.empty()) return text;
  }
  return {};
}

/// "7.85 g/cm3", or "7,85".
std::optional<Density> number_in_text(std::string_view text) {
  std::string digits(text.substr(0, text.find_first_not_of("0123456789.,eE+-")));
  // "7,850" may be thousands or thousandths, and a guess would be worse than nothing.
  const std::size_t comma = digits.find(',');
  if (comma != std::string::npos) {
    if (digits.size() == comma + 4 && !digits.starts_with("0,")) return std::nullopt;
    digits[comma] = '.';
  }
  Density density;
  const auto [end, error] =
      std::from_chars(digits.data(), digits.data() + digits.size(), density.value);
  if (error != std::errc() || end != digits.data() + digits.size()) return std::nullopt;
  density.unit_text = trim(text.substr(digits.size()));
  return density;
}

}  // namespace

bool mentions_material(std::string_view text) {
  return to_lower(text).find("material") != std::string::npos;
}

MaterialStatements::MaterialStatements(const mapping::Population& population,
                                       const mapping::Extents& extents)
    : population_(population) {
  for (const Node& each : extents.of("general_property_association")) {
    general_names_.emplace(each["derived_definition"].index(),
                           each["base_definition"]["name"].text());
  }
}

std::optional<Density> MaterialStatements::number_in(const Node& item, const Node& context) {
  if (goes_by(item, "fea_mass_density")) {
    const auto [known, is_new] = units_.try_emplace(context.index());
    for (const Node& unit : is_new ? context["units"].items() : std::vector<Node>()) {
      if (unit.is("mass_unit")) known->second.unit = unit;
      if (unit.is("length_unit")) known->second.per_cube_of = unit;
    }
    const std::optional<double> value = value_at(population_, item, 1).real();
    if (!value) return std::nullopt;
    if (!known->second.unit || !known->second.per_cube_of) return Density{*value};
    return Density{*value, known->second.unit, known->second.per_cube_of};
  }
  for (const char* attribute : {"value_component", "the_value"}) {
    if (const auto value = item[attribute].real()) return Density{*value, item["unit_component"]};
  }
  return number_in_text(text_in(item));
}

const MaterialStatements::Offer& MaterialStatements::offer_of(const Node& representation) {
  const auto [known, is_new] = offers_.try_emplace(representation.index());
  Offer& offer = known->second;
  if (!is_new) return offer;
  std::size_t numbers = 0;
  for (const Node& item : representation["items"].items()) {
    if (item.is("geometric_representation_item")) continue;
    const std::string_view label = trim(item.of("representation_item", "name").text());
    const std::string_view text = text_in(item);
    const std::optional<Density> number = number_in(item, representation["context_of_items"]);
    if (number) offer.sole_number = ++numbers == 1 ? number : std::nullopt;
    if (means_density(label) || goes_by(item, "fea_mass_density")) {
      if (!offer.labelled.density) offer.labelled.density = number;
    } else if (means_material(label)) {
      if (!offer.labelled.material && !text.empty()) offer.labelled.material = {text};
    } else if (offer.first_text) {
      continue;
    } else if (item.is("descriptive_representation_item") && !means_nothing(label)) {
      offer.first_text = {label, text, item};
    } else if (!text.empty()) {
      offer.first_text = {text};
    }
  }
  return offer;
}

MaterialStatement MaterialStatements::in(const PropertyLink& link) {
  const std::string_view name = link.property.of("property_definition", "name").text();
  const std::string_view description =
      trim(link.property.of("property_definition", "description").text());
  MaterialStatement statement;
  if (!link.representation) {
    if (means_nothing(description) || means_material(description)) return statement;
    if (means_material(name)) statement.material = {description};
    if (means_density(name)) statement.density = number_in_text(description);
    return statement;
  }

  const Offer& offer = offer_of(link.representation);
  statement = offer.labelled;
  const auto general = general_names_.find(link.property.index());
  // The label nearest to the value decides, since 'material' may head a 'density'.
  for (const std::string_view label :
       {link.representation.of("representation", "name").text(), name, description,
        general == general_names_.end() ? std::string_view() : general->second}) {
    if (means_density(label)) {
      if (!statement.density) statement.density = offer.sole_number;
      return statement;
    }
    if (means_material(label)) {
      if (!statement.material) statement.material = offer.first_text;
      return statement;
    }
  }
  // A material property that is nothing but a name.
  const std::optional<MaterialName>& text = offer.first_text;
  if (!statement.material && text && text->named_item &&
      (text->description.empty() || text->description == text->name) &&
      (key_of(name) == "materialproperty" || link.property.is("material_property")) &&
      means_nothing(description) && means_nothing(link.representation["name"].text())) {
    statement.material = text;
  }
  return statement;
}

}  // namespace stepdb::traits
