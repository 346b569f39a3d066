#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "measure/subject.hpp"
#include "shape/mesh/mesh.hpp"

// What a model looks like: the one description from which glTF, STL, the picture and the report's
// 3D view are all made. Lengths are in millimetres. A `std::size_t` is a place in one of its lists.

namespace stepdb::scene {

using shape::Number;

/// From 0 to 1, in sRGB.
struct Paint {
  double red = 0.69;
  double green = 0.73;
  double blue = 0.78;
  double opacity = 1;

  bool operator==(const Paint&) const = default;
};

/// All the bodies of one part, in its frame.
struct PartShape {
  std::size_t part = 0;  ///< In the subject's assembly.
  shape::Mesh mesh;
  /// By the place of a body's first face: the mapped items and the representation that hold it
  /// there.
  std::map<std::size_t, std::vector<Number>> holders;
};

/// A shape with its colours. A part has one, unless some of its uses are coloured differently.
struct Look {
  std::size_t shape = 0;
  std::vector<std::size_t> paints;  ///< By face.
};

/// A root, or a part as one way down from a root reaches it.
struct Placed {
  std::size_t part = 0;
  std::optional<std::size_t> parent;  ///< It comes before its children.
  std::string name;
  space::Transform in_parent;
  space::Transform in_scene;
  std::optional<std::size_t> look;
};

/// Words that a file gives as text, and not as strokes.
struct Label {
  std::string text;
  space::Vector at;
};

/// A graphic of the first model, in the scene's frame.
struct Annotation {
  Number number = 0;
  shape::Mesh mesh;
  std::vector<Label> labels;
  std::vector<Number> presents;  ///< The tolerances, dimensions, datums and features that it shows.
};

/// A parallel projection. All three are at right angles, and have the length 1.
struct Camera {
  space::Vector right;
  space::Vector up;

  space::Vector backward() const { return cross(right, up); }
  /// From the front, the right and above, with z upward.
  static Camera isometric();
};

struct View {
  Number number = 0;
  std::string name;
  Camera camera;
  std::vector<std::size_t> annotations;
};

struct Scene {
  std::vector<Paint> paints = {Paint()};  ///< The first is for faces that have none.
  std::vector<PartShape> shapes;
  std::vector<Look> looks;
  std::vector<Placed> placed;
  std::vector<Annotation> annotations;
  std::vector<View> views;
  std::vector<Diagnostic> warnings;  ///< On all that is not shown.

  bool is_empty() const { return looks.empty(); }
  /// Null for one that has no shape of its own.
  const shape::Mesh* mesh_of(const Placed& each) const {
    return each.look ? &shapes[looks[*each.look].shape].mesh : nullptr;
  }
  /// With each use of a part counted.
  std::uint64_t triangles() const;
};

/// `most_placed` bounds the ways down that are followed, which can double at each level.
Scene scene_of(const measure::Subject& subject, const shape::Fineness& fineness,
               std::size_t most_placed, const Progress& progress = {});

/// Adds the graphic annotations and saved views of the first model.
void add_annotations(Scene& scene, const measure::Subject& subject);

/// Coarsens the shapes until they have at most `stored` triangles and lines, and `drawn` with each
/// use counted, or until nothing more is to be gained. Returns whether it changed any.
bool coarsen(Scene& scene, std::uint64_t stored, std::uint64_t drawn);

}  // namespace stepdb::scene
