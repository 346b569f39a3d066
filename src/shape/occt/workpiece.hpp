#pragma once

#include <Standard_Failure.hxx>

#include <functional>
#include <optional>

#include "shape/occt/chart.hpp"
#include "shape/occt/edge_path.hpp"
#include "shape/protocol/protocol.hpp"

namespace stepdb::shape::occt {

/// A face's surface, ready for use.
struct FaceSurface {
  Chart chart;
  /// The standard's text and its formula give the inner sheet of a spindle torus opposite normals,
  /// and exporters follow either. So there only the loops can say which way a face looks.
  bool has_agreed_normal = true;
};

/// A body while a question about it is answered.
class Workpiece {
 public:
  /// Finds the paths of the edges. `show_life` is called often, for as long as work goes on.
  Workpiece(const Body& source, Answer& result, std::function<void()> show_life);

  /// Nothing if the face, or one of its edges, has no geometry that can be used.
  std::optional<FaceSurface> surface_of(const Face& face);

  /// Does `work`. If Open CASCADE throws, notes that against the instance and returns false.
  template <typename Work>
  bool attempt(Number instance, Work work) {
    show_life_();
    try {
      work();
      return true;
    } catch (const Standard_Failure& failure) {
      refuse(instance, failure);
      return false;
    }
  }

  const Body& body;
  Answer& answer;
  std::vector<EdgePath> paths;  ///< By edge.
  space::Box box;               ///< Of the vertices, and of points along the edges.

 private:
  void refuse(Number instance, const Standard_Failure& failure);

  Geometry geometry_;
  std::function<void()> show_life_;
};

}  // namespace stepdb::shape::occt
