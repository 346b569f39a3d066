#pragma once

#include <optional>
#include <string>

#include "mapping/node.hpp"

namespace stepdb::space {

/// How large a unit is, with lengths in millimetres and all else in SI units without a prefix: 25.4
/// for an inch, 1000 for a cubic centimetre. Nothing if the file does not define it that far.
std::optional<double> size_of_unit(const mapping::Node& unit);

/// "millimetre", "inch": as in the view step_named_unit. Empty for a unit that has no name.
std::string name_of_unit(const mapping::Node& unit);

/// A measure_with_unit, in those same units.
std::optional<double> size_of_measure(const mapping::Node& measure);

/// What the numbers of a representation mean.
struct Scale {
  /// The size of its length unit. Empty if it has none, or none that can be read.
  std::optional<double> millimetres;
  double radians = 1;  ///< The size of its plane angle unit.
  /// How far apart, in millimetres, two points may be that are meant to be one.
  std::optional<double> uncertainty;
};

/// Of a representation_context.
Scale scale_of(const mapping::Node& context);

}  // namespace stepdb::space
