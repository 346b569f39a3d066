// The values that tolerances, dimensions and datums have in common: measures and modifiers.

#include <cmath>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"
#include "space/units.hpp"

namespace stepdb::pmi {
namespace {

constexpr std::size_t longest_word = 64;

std::optional<std::uint64_t> decimals_of(const std::vector<Node>& qualifiers) {
  for (const Node& qualifier : qualifiers) {
    if (const auto format = number_format_of(qualifier["format_type"].text()))
      return format->decimals;
    const std::optional<std::int64_t> precision = qualifier["precision_value"].integer();
    if (precision && *precision >= 0) return *precision;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Quantity> read_quantity(Links& links, const Node& measure, Element& element) {
  const Node value = measure["value_component"];
  const std::optional<double> number = value.real();
  if (!number || !std::isfinite(*number)) return std::nullopt;
  const Node unit = measure["unit_component"];
  Quantity quantity{
      .value = *number,
      .measure = measure,
      .unit = abbreviated(space::name_of_unit(unit), longest_word),
      .size_of_unit = space::size_of_unit(unit),
      .is_angle = unit.is("plane_angle_unit") ||
                  (!unit.is("length_unit") && value.type_name().ends_with("PLANE_ANGLE_MEASURE")),
      .qualifiers = links.list(measure["qualifiers"])};
  for (const Node& qualification :
       links.users(measure, "measure_qualification", "qualified_measure")) {
    for (const Node& each : links.list(qualification["qualifiers"]))
      quantity.qualifiers.push_back(each);
  }
  quantity.decimals = decimals_of(quantity.qualifiers);
  element.sources.insert(element.sources.end(), {measure, unit});
  element.sources.insert(element.sources.end(), quantity.qualifiers.begin(),
                         quantity.qualifiers.end());
  return quantity;
}

std::string modifier_name(const Node& modifier) {
  std::string name = to_lower(abbreviated(modifier.text(), 2 * longest_word));
  replace_last(name, "_material_condition", "_material_requirement");
  return name;
}

void order_modifiers(std::vector<std::string>& names, Symbols table) {
  std::erase(names, "");
  std::ranges::sort(names, {}, [&](const std::string& name) {
    return std::pair(std::ranges::find(table, name, &Symbol::name), std::string_view(name));
  });
  names.erase(std::unique(names.begin(), names.end()), names.end());
}

std::string signs_of(const std::vector<std::string>& names, Symbols table) {
  std::string signs;
  for (const std::string& name : names) {
    const std::string_view sign = sign_of(table, name).value_or(name);
    if (!sign.empty()) signs.append(" ").append(sign);
  }
  return signs;
}

}  // namespace stepdb::pmi
