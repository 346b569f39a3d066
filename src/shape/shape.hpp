#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "mapping/node.hpp"
#include "space/vector.hpp"
#include "stepdb/base/finding.hpp"
#include "stepdb/monitor.hpp"
#include "stepdb/validation.hpp"

// Checks and measures bodies: the solids and surface models that representations list. Each is
// taken once, where it is written; where parts place it is the caller's business.

namespace stepdb::shape {

struct Options {
  unsigned threads = 0;     ///< 0 for one on each core. No result depends on it.
  std::string module_path;  ///< Empty to look for it.
  /// How long the module may work on one face or edge before it is taken to be in an endless loop.
  std::chrono::milliseconds patience = std::chrono::seconds(30);
};

/// The names that findings of the kind `shape` can have.
std::vector<std::string> rule_names();

/// Each finding has the severity that it deserves in a body that a product uses. What could not be
/// checked is said whenever any rule here is selected.
std::vector<Finding> check_shapes(const mapping::Population& population, const Selection& selection,
                                  const Options& options = {}, const Progress& progress = {});

struct BodyQuestion {
  mapping::Index item = 0;            ///< One for which structure::is_body() holds.
  mapping::Index representation = 0;  ///< One that lists it, for its units.
  /// A box is wanted of the body under each of these. Each costs time, so leave out those that
  /// differ only by a shift.
  std::vector<space::Transform> placements = {{}};
};

/// In millimetres, in the frame of the body's representation.
struct BodyMeasures {
  std::string
      failure;  ///< Why it could not be measured. If it is not empty, the rest means nothing.
  bool is_solid = false;
  bool is_tessellated = false;
  double volume = 0;  ///< 0 unless it is a solid.
  double area = 0;
  space::Vector centroid;         ///< Of the volume.
  space::Vector area_centroid;    ///< Of the faces.
  std::vector<space::Box> boxes;  ///< One for each placement.
};

std::vector<BodyMeasures> measure_bodies(const mapping::Population& population,
                                         const std::vector<BodyQuestion>& questions,
                                         const Options& options = {},
                                         const Progress& progress = {});

}  // namespace stepdb::shape
