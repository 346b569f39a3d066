#include "pmi/symbols.hpp"

#include <array>

#include "base/text.hpp"

namespace stepdb::pmi {

Symbols tolerance_types() {
  static constexpr auto table = std::to_array<Symbol>({
      {"angularity", "∠"},
      {"circular_runout", "↗"},
      {"coaxiality", "◎"},
      {"concentricity", "◎"},
      {"cylindricity", "⌭"},
      {"flatness", "▱"},
      {"line_profile", "⌒"},
      {"parallelism", "∥"},
      {"perpendicularity", "⏊"},
      {"position", "⌖"},
      {"roundness", "◯"},
      {"straightness", "⏤"},
      {"surface_profile", "⌓"},
      {"symmetry", "⌯"},
      {"total_runout", "⌰"},
  });
  return table;
}

Symbols zone_forms() {
  static constexpr auto table = std::to_array<Symbol>({
      {"cylindrical or circular", "⌀"},
      {"cylindrical", "⌀"},
      {"circular", "⌀"},
      {"within a cylinder", "⌀"},
      {"within a circle", "⌀"},
      {"spherical", "S⌀"},
      {"within a sphere", "S⌀"},
  });
  return table;
}

Symbols zone_directions() {
  static constexpr auto table = std::to_array<Symbol>({
      {"perpendicular", "⏊"},
      {"parallel", "∥"},
      {"angular", "∠"},
      {"including", "⌯"},
      {"runout", "↗"},
  });
  return table;
}

Symbols tolerance_modifiers() {
  static constexpr auto table = std::to_array<Symbol>({
      {"common_zone", "CZ"},
      {"separate_zones", "SZ"},
      {"offset_zone", "OZ"},
      {"unspecified_linear_tolerance_zone_offset", "OZ"},
      {"unspecified_angular_tolerance_zone_offset", "VA"},
      {"variable_angle", "VA"},
      {"maximum_material_requirement", "Ⓜ"},
      {"least_material_requirement", "Ⓛ"},
      {"regardless_of_feature_size", "Ⓢ"},
      {"reciprocity_requirement", "Ⓡ"},
      {"circle_a", "Ⓐ"},
      {"derived_feature", "Ⓐ"},
      {"free_state", "Ⓕ"},
      {"tangent_plane", "Ⓣ"},
      {"associated_tangent_feature", "Ⓣ"},
      {"associated_minmax_feature", "Ⓒ"},
      {"associated_least_square_feature", "Ⓖ"},
      {"associated_minimum_inscribed_feature", "Ⓝ"},
      {"associated_maximum_inscribed_feature", "Ⓧ"},
      {"reference_minimax_feature_without_constraint", "C"},
      {"reference_minimax_feature_with_external_material_constraint", "CE"},
      {"reference_minimax_feature_with_internal_material_constraint", "CI"},
      {"reference_least_square_feature_without_constraint", "G"},
      {"reference_least_square_feature_with_external_material_constraint", "GE"},
      {"reference_least_square_feature_with_internal_material_constraint", "GI"},
      {"reference_minimum_circumscribed_feature", "N"},
      {"reference_maximum_inscribed_feature", "X"},
      {"total_range_deviations", "T"},
      {"peak_height", "P"},
      {"valley_depth", "V"},
      {"standard_deviation", "Q"},
      {"statistical_tolerance", "⟨ST⟩"},
      {"continuous_features", "⟨CF⟩"},
      {"united_feature", "UF"},
      {"any_cross_section", "ACS"},
      {"line_element", "LE"},
      {"not_convex", "NC"},
      {"major_diameter", "MD"},
      {"minor_diameter", "LD"},
      {"pitch_diameter", "PD"},
      {"each_element", "EACH ELEMENT"},
      {"each_radial_element", "EACH RADIAL ELEMENT"},
      {"individually", "INDIVIDUALLY"},
      {"separate_requirement", "SEP REQT"},
      {"stock", "STOCK"},
  });
  return table;
}

Symbols datum_modifiers() {
  static constexpr auto table = std::to_array<Symbol>({
      {"maximum_material_requirement", "Ⓜ"},
      {"least_material_requirement", "Ⓛ"},
      {"regardless_of_feature_size", "Ⓢ"},
      {"free_state", "Ⓕ"},
      {"basic", "[BSC]"},
      {"translation", "▷"},
      {"contacting_feature", "[CF]"},
      {"distance_variable", "[DV]"},
      {"any_cross_section", "[ACS]"},
      {"any_longitudinal_section", "[ALS]"},
      {"major_diameter", "[MD]"},
      {"minor_diameter", "[LD]"},
      {"pitch_diameter", "[PD]"},
      {"point", "[PT]"},
      {"line", "[SL]"},
      {"plane", "[PL]"},
      {"orientation", "><"},
      {"degree_of_freedom_constraint_x", "[x]"},
      {"degree_of_freedom_constraint_y", "[y]"},
      {"degree_of_freedom_constraint_z", "[z]"},
      {"degree_of_freedom_constraint_u", "[u]"},
      {"degree_of_freedom_constraint_v", "[v]"},
      {"degree_of_freedom_constraint_w", "[w]"},
  });
  return table;
}

Symbols dimension_modifiers() {
  static constexpr auto table = std::to_array<Symbol>({
      {"theoretical", ""},
      {"auxiliary", ""},
      {"square", ""},
      {"controlled radius", ""},
      {"maximum", ""},
      {"minimum", ""},
      {"average", "AVG"},
      {"envelope requirement", "Ⓔ"},
      {"independency", "Ⓘ"},
      {"free state condition", "Ⓕ"},
      {"statistical", "⟨ST⟩"},
      {"statistical tolerance", "⟨ST⟩"},
      {"continuous feature", "⟨CF⟩"},
      {"two point size", "(LP)"},
      {"local size defined by a sphere", "(LS)"},
      {"least squares association criteria", "(GG)"},
      {"maximum inscribed association criteria", "(GX)"},
      {"minimum circumscribed association criteria", "(GN)"},
      {"circumference diameter calculated size", "(CC)"},
      {"area diameter calculated size", "(CA)"},
      {"volume diameter calculated size", "(CV)"},
      {"maximum rank order size", "(SX)"},
      {"minimum rank order size", "(SN)"},
      {"average rank order size", "(SA)"},
      {"median rank order size", "(SM)"},
      {"mid range rank order size", "(SD)"},
      {"range rank order size", "(SR)"},
      {"any part of the feature", "/Length"},
      {"any cross section", "ACS"},
      {"specific fixed cross section", "SCS"},
      {"common tolerance", "CT"},
      {"united feature of size", "UF"},
  });
  return table;
}

Symbols size_names() {
  static constexpr auto table = std::to_array<Symbol>({
      {"diameter", "⌀"},
      {"radius", "R"},
      {"spherical diameter", "S⌀"},
      {"spherical radius", "SR"},
      {"curve length", "⌒"},
      {"thickness", ""},
      {"toroidal minor diameter", "⌀"},
      {"toroidal major diameter", "⌀"},
      {"toroidal high major diameter", "⌀"},
      {"toroidal low major diameter", "⌀"},
      {"toroidal minor radius", "R"},
      {"toroidal major radius", "R"},
      {"toroidal high major radius", "R"},
      {"toroidal low major radius", "R"},
  });
  return table;
}

bool is_location_name(std::string_view name) {
  constexpr std::string_view linear = "linear distance ";
  if (!name.starts_with(linear)) return name == "linear distance" || name == "curved distance";
  // It may say from where on each of the two features it is taken.
  const std::vector<std::string_view> ends = split(name.substr(linear.size()), ' ');
  return ends.size() <= 2 && std::ranges::all_of(ends, [](std::string_view end) {
           return end == "centre" || end == "inner" || end == "outer";
         });
}

}  // namespace stepdb::pmi
