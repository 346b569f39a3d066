#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/base/finding.hpp"

// What Model::measure() takes and gives. Lengths are in millimetres throughout.

namespace stepdb {

/// By how many percent a stated value may differ from the computed one, unless the caller says.
constexpr double usual_tolerance = 0.5;

struct MeasureOptions {
  double tolerance = usual_tolerance;
  bool stores = true;    ///< Whether the result goes to step_measure.
  unsigned threads = 0;  ///< 0 for one on each core. The result does not depend on it.
};

/// A value that the file gives for its own validation, beside the one that was computed.
struct StatedValue {
  /// volume, area, centroid, box, children, or one of the others that the manual lists.
  std::string property;
  /// One number; three for a point; six for a box. Empty for what could not be read, or computed.
  std::vector<double> stated;
  std::vector<double> computed;
  /// In percent: of the stated number, or for a point or a box, of the diagonal of the box.
  std::optional<double> deviation;
  std::uint64_t instance = 0;  ///< The number of the item that states it.
  /// "occurrence #12" or "shape aspect #7"; empty if it is stated of the whole part.
  std::string of;
  std::string note;     ///< Why it was not compared, or what explains a deviation.
  bool is_met = false;  ///< It was compared, and is within the tolerance.
};

/// A part, or an assembly with all that is in it. A value is never that of only some of its bodies.
struct PartMeasures {
  std::uint64_t instance = 0;  ///< The number of its product_definition.
  std::uint32_t index = 0;     ///< The place of that in the file, as StoredModel::id_of() takes it.
  std::string product_id;
  std::string name;
  bool is_root = false;
  std::optional<std::int64_t> solids;
  std::optional<double> volume;
  std::optional<double> area;
  std::optional<std::array<double, 3>> centroid;  ///< Of the volume; empty if there is none.
  std::optional<std::array<double, 6>> box;       ///< Three minima, three maxima.
  std::vector<StatedValue> stated;
  std::string not_measured;  ///< Why a value is missing; empty if none is.
};

struct Measurement {
  std::vector<PartMeasures> parts;  ///< In file order.
  /// Of the kind `property`: the stated values that are not met, or could not be compared.
  std::vector<Finding> findings;
  std::vector<Diagnostic> warnings;  ///< On what is in doubt, or could not be measured.

  /// No finding is an error: no stated value is contradicted, or left unchecked for want of a
  /// measure.
  bool passes() const;
};

/// An array of objects with the members of StatedValue, as step_measure has it.
std::string to_json(const std::vector<StatedValue>& stated);

}  // namespace stepdb
