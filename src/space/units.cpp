#include "space/units.hpp"

#include <array>
#include <cmath>

#include "base/text.hpp"

namespace stepdb::space {
namespace {

using mapping::Node;

/// Units are defined by units, in a faulty file without end. Real ones take under ten steps.
constexpr int max_unit_steps = 100;

std::optional<double> factor_of_prefix(const Node& prefix) {
  if (prefix.is_unset()) return 1;
  static constexpr std::array<std::pair<std::string_view, double>, 16> factors = {{
      {"EXA", 1e18},
      {"PETA", 1e15},
      {"TERA", 1e12},
      {"GIGA", 1e9},
      {"MEGA", 1e6},
      {"KILO", 1e3},
      {"HECTO", 1e2},
      {"DECA", 1e1},
      {"DECI", 1e-1},
      {"CENTI", 1e-2},
      {"MILLI", 1e-3},
      {"MICRO", 1e-6},
      {"NANO", 1e-9},
      {"PICO", 1e-12},
      {"FEMTO", 1e-15},
      {"ATTO", 1e-18},
  }};
  for (const auto& [name, factor] : factors) {
    if (name == prefix.text()) return factor;
  }
  return std::nullopt;
}

class UnitSizer {
 public:
  std::optional<double> of_unit(const Node& unit) {
    if (++steps_ > max_unit_steps) return std::nullopt;
    if (unit.is("si_unit")) {
      const std::optional<double> factor = factor_of_prefix(unit["prefix"]);
      const std::string_view name = unit.of("si_unit", "name").text();
      if (!factor || name.empty()) return std::nullopt;
      return name == "METRE" ? *factor * 1000 : *factor;
    }
    if (unit.is("conversion_based_unit")) return of_measure(unit["conversion_factor"]);
    return of_product(unit["elements"].items());
  }

  std::optional<double> of_measure(const Node& measure) {
    const std::optional<double> value = measure["value_component"].real();
    const std::optional<double> size = of_unit(measure["unit_component"]);
    if (!value || !size) return std::nullopt;
    return *value * *size;
  }

 private:
  std::optional<double> of_product(const std::vector<Node>& elements) {
    if (elements.empty()) return std::nullopt;
    double product = 1;
    for (const Node& element : elements) {
      const std::optional<double> size = of_unit(element["unit"]);
      const std::optional<double> exponent = element["exponent"].real();
      if (!size || !exponent) return std::nullopt;
      product *= std::pow(*size, *exponent);
    }
    return product;
  }

  int steps_ = 0;
};

bool is_positive(std::optional<double> size) {
  return size && std::isfinite(*size) && *size > 0;
}

}  // namespace

std::optional<double> size_of_unit(const Node& unit) {
  const std::optional<double> size = UnitSizer().of_unit(unit);
  return is_positive(size) ? size : std::nullopt;
}

std::string name_of_unit(const Node& unit) {
  if (unit.is("si_unit")) return to_lower(unit["prefix"].text()) + to_lower(unit["name"].text());
  return unit.is("named_unit") ? to_lower(unit["name"].text()) : "";
}

std::optional<double> size_of_measure(const Node& measure) {
  const std::optional<double> size = UnitSizer().of_measure(measure);
  return size && std::isfinite(*size) ? size : std::nullopt;
}

Scale scale_of(const Node& context) {
  Scale scale;
  for (const Node& unit : context["units"].items()) {
    if (unit.is("length_unit") && !scale.millimetres) scale.millimetres = size_of_unit(unit);
    if (unit.is("plane_angle_unit")) scale.radians = size_of_unit(unit).value_or(1);
  }
  for (const Node& measure : context["uncertainty"].items()) {
    const std::optional<double> size = size_of_measure(measure);
    if (measure["unit_component"].is("length_unit") && is_positive(size) && !scale.uncertainty)
      scale.uncertainty = size;
  }
  return scale;
}

}  // namespace stepdb::space
