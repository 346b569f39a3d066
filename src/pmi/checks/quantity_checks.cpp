#include <fmt/format.h>

#include <cmath>

#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

/// A measure says what it is three times: by its entity, its value's type and its unit.
bool is_other_kind(const Quantity& quantity, bool should_be_angle) {
  const Node& measure = quantity.measure;
  const Node unit = measure["unit_component"];
  const std::string_view type = measure["value_component"].type_name();
  const bool is_known_unit = unit && unit.instance().type->is_known();
  if (is_known_unit && !unit.is(should_be_angle ? "plane_angle_unit" : "length_unit")) return true;
  if (measure.is(should_be_angle ? "length_measure_with_unit" : "plane_angle_measure_with_unit"))
    return true;
  return !type.empty() &&
         !type.ends_with(should_be_angle ? "PLANE_ANGLE_MEASURE" : "LENGTH_MEASURE");
}

/// Empty if it has none.
std::string fault_of_format(const Quantity& quantity, std::string_view text) {
  const std::optional<NumberFormat> format = number_format_of(text);
  if (!format) return fmt::format("has the malformed number format {}", quoted_name(text));
  const double number = quantity.shown();
  if (std::abs(number) < std::pow(10.0, static_cast<double>(format->before_point)) &&
      !is_hidden_by(number, format->decimals))
    return {};
  return fmt::format("has the number format {}, which cannot hold {}", quoted_name(text),
                     plain_number(number));
}

void check_measures(const Element& element, std::string_view noun, bool is_angle,
                    const std::vector<const Quantity*>& quantities, Findings& findings) {
  // An element's bounds mostly repeat the fault of its value, so each rule speaks once.
  std::map<std::string_view, std::string> faults;
  for (const Quantity* quantity : quantities) {
    if (is_other_kind(*quantity, is_angle)) {
      faults.try_emplace("pmi_measure_kind",
                         fmt::format("has #{}, which is no {}", quantity->measure.number(),
                                     is_angle ? "angle" : "length"));
    }
    for (const Node& qualifier : quantity->qualifiers) {
      if (qualifier.is("value_format_type_qualifier")) {
        std::string fault = fault_of_format(*quantity, qualifier["format_type"].text());
        if (!fault.empty()) faults.try_emplace("pmi_format_qualifier", std::move(fault));
      }
      const std::string name = traits::plain_name(qualifier["name"]);
      if (qualifier.is("type_qualifier") && name != "maximum" && name != "minimum" &&
          name != "average")
        faults.try_emplace("pmi_type_qualifier", "has a value qualified as " + quoted_name(name));
    }
  }
  for (const auto& [rule, fault] : faults) findings.add(rule, element, noun, fault);
}

}  // namespace

void check_quantities(const Pmi& pmi, Findings& findings) {
  for (const Tolerance& tolerance : pmi.tolerances) {
    std::vector<const Quantity*> lengths;
    for (const std::optional<Quantity>* each : {&tolerance.magnitude, &tolerance.maximum,
                                                &tolerance.displacement, &tolerance.projected}) {
      if (each->has_value()) lengths.push_back(&**each);
    }
    check_measures(tolerance, "tolerance", false, lengths, findings);
  }
  for (const Dimension& dimension : pmi.dimensions)
    check_measures(dimension, "dimension", dimension.is_angle, dimension.quantities(), findings);
  for (const Datum& target : pmi.datums) {
    std::vector<const Quantity*> lengths;
    lengths.reserve(target.sizes.size());
    for (const Quantity& size : target.sizes) lengths.push_back(&size);
    check_measures(target, "datum target", false, lengths, findings);
  }
}

}  // namespace stepdb::pmi
