#pragma once

#include <optional>
#include <vector>

#include "shape/occt/workpiece.hpp"

// A face's loops, laid on its surface as polygons, and what they say of the face.

namespace stepdb::shape::occt {

struct Sample {
  gp_Pnt point;
  Chart::Spot spot;
  Place edge = 0;
};

/// By loop. A vertex_loop has no samples.
using Trace = std::vector<std::vector<Sample>>;

/// Whether the face meets itself along an edge.
bool has_seam(const Face& face);

/// `density` multiplies the number of samples.
Trace trace_of(const Workpiece& work, const Face& face, Chart& chart, int density = 1);

struct Sense {
  std::optional<FaceFault::Kind> fault;
  Place loop = 0;
  double area = 0;  ///< In parameters, of what is faulty.
  /// A closed surface is finite on both sides of a loop, so either may be the face.
  bool is_undecided = false;
  /// If so, whether the face as written is the larger side. Known only between two poles.
  bool is_larger_side = false;
};

/// How often the loops go round the surface in all, in the direction of each parameter. Both are 0
/// for loops that touch a pole, where that is anyone's guess.
std::array<int, 2> windings_of(const Face& face, const Chart& chart, const Trace& trace);

/// Whether the loops enclose a face on the side of the surface that the file says.
Sense sense_of(const Workpiece& work, const Face& face, Chart& chart, const Trace& trace);

}  // namespace stepdb::shape::occt
