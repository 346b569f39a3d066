#include <tiny_gltf.h>

#include <map>
#include <sstream>

#include "scene/formats/formats.hpp"
#include "stepdb/version.hpp"

namespace stepdb::scene {
namespace {

constexpr double metres = 0.001;

/// glTF's colours are linear in the light that they give.
double linear_from_srgb(double share) {
  return share <= 0.04045 ? share / 12.92 : std::pow((share + 0.055) / 1.055, 2.4);
}

class GltfWriter {
 public:
  explicit GltfWriter(const Scene& scene) : scene_(scene) {
    model_.asset.generator = "stepdb " + std::string(program_version());
    model_.defaultScene = 0;
    model_.scenes.emplace_back();
    model_.buffers.emplace_back();
    for (const Placed& placed : scene.placed) add_node(placed);
  }

  std::string bytes() const {
    // The format counts its bytes in 32 bits.
    if (model_.buffers.front().data.size() > std::size_t{3} << 30)
      throw Error(Failure::refused, codes::limit, "the mesh is larger than glTF can hold");
    std::ostringstream stream;
    if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&model_, stream, false, true))
      throw Error(Failure::machine, codes::failed, "tinygltf cannot write the mesh");
    return std::move(stream).str();
  }

 private:
  template <typename Item>
  static int add_to(std::vector<Item>& list, Item item) {
    list.push_back(std::move(item));
    return static_cast<int>(list.size()) - 1;
  }

  /// Of 32-bit indexes, or of vectors of three floats.
  int add_accessor(const std::string& bytes, bool has_indexes) {
    std::vector<unsigned char>& data = model_.buffers.front().data;
    tinygltf::BufferView view;
    view.buffer = 0;
    view.byteOffset = data.size();
    view.byteLength = bytes.size();
    view.target = has_indexes ? TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER : TINYGLTF_TARGET_ARRAY_BUFFER;
    data.insert(data.end(), bytes.begin(), bytes.end());
    tinygltf::Accessor accessor;
    accessor.bufferView = add_to(model_.bufferViews, view);
    accessor.componentType =
        has_indexes ? TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT : TINYGLTF_COMPONENT_TYPE_FLOAT;
    accessor.type = has_indexes ? TINYGLTF_TYPE_SCALAR : TINYGLTF_TYPE_VEC3;
    accessor.count = bytes.size() / (has_indexes ? 4 : 12);
    return add_to(model_.accessors, accessor);
  }

  int add_vectors(const std::vector<space::Vector>& vectors, double scale) {
    std::string bytes;
    space::Box box;
    for (const space::Vector& each : vectors) {
      append_floats(bytes, each * scale);
      box.add(each * scale);
    }
    const int place = add_accessor(bytes, false);
    const auto as_stored = [](const space::Vector& corner) {
      const std::array floats = {static_cast<float>(corner.x), static_cast<float>(corner.y),
                                 static_cast<float>(corner.z)};
      return std::vector<double>(floats.begin(), floats.end());
    };
    model_.accessors.back().minValues = as_stored(box.low);
    model_.accessors.back().maxValues = as_stored(box.high);
    return place;
  }

  int material_of(std::size_t place) {
    if (materials_.contains(place)) return materials_[place];
    const Paint& paint = scene_.paints[place];
    tinygltf::Material material;
    material.doubleSided = true;
    material.alphaMode = paint.opacity < 1 ? "BLEND" : "OPAQUE";
    material.pbrMetallicRoughness.baseColorFactor = {linear_from_srgb(paint.red),
                                                     linear_from_srgb(paint.green),
                                                     linear_from_srgb(paint.blue), paint.opacity};
    material.pbrMetallicRoughness.metallicFactor = 0;
    material.pbrMetallicRoughness.roughnessFactor = 0.5;
    return materials_[place] = add_to(model_.materials, material);
  }

  /// A part that is only curves.
  tinygltf::Primitive lines_of(const shape::Mesh& mesh) {
    std::vector<space::Vector> ends;
    for (const shape::Segment& segment : mesh.segments)
      ends.insert(ends.end(), segment.begin(), segment.end());
    tinygltf::Primitive primitive;
    primitive.mode = TINYGLTF_MODE_LINE;
    primitive.attributes["POSITION"] = add_vectors(ends, metres);
    return primitive;
  }

  /// One primitive for each colour.
  std::vector<tinygltf::Primitive> primitives_of(const Look& look) {
    const shape::Mesh& mesh = scene_.shapes[look.shape].mesh;
    if (mesh.triangles.empty()) return {lines_of(mesh)};
    std::map<std::string, int>& attributes = attributes_[look.shape];
    if (attributes.empty())
      attributes = {{"POSITION", add_vectors(mesh.points, metres)},
                    {"NORMAL", add_vectors(mesh.normals, 1)}};
    std::map<std::size_t, std::string> indexes;  // By paint.
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
      for (shape::Place each = mesh.faces[face].first; each < mesh.faces[face].end; ++each)
        append_bytes(indexes[look.paints[face]], mesh.triangles[each]);
    }
    std::vector<tinygltf::Primitive> primitives;
    for (const auto& [paint, bytes] : indexes) {
      tinygltf::Primitive& primitive = primitives.emplace_back();
      primitive.mode = TINYGLTF_MODE_TRIANGLES;
      primitive.attributes = attributes;
      primitive.indices = add_accessor(bytes, true);
      primitive.material = material_of(paint);
    }
    return primitives;
  }

  void add_node(const Placed& placed) {
    tinygltf::Node node;
    node.name = placed.name.empty() ? "part" : placed.name;
    const auto& [x, y, z, origin] = placed.in_parent;
    if (placed.in_parent != space::Transform()) {
      node.matrix = {x.x,
                     x.y,
                     x.z,
                     0,
                     y.x,
                     y.y,
                     y.z,
                     0,
                     z.x,
                     z.y,
                     z.z,
                     0,
                     origin.x * metres,
                     origin.y * metres,
                     origin.z * metres,
                     1};
    }
    if (placed.look) {
      const auto [known, is_new] = meshes_.try_emplace(*placed.look);
      if (is_new) {
        tinygltf::Mesh mesh;
        mesh.name = node.name;
        mesh.primitives = primitives_of(scene_.looks[*placed.look]);
        known->second = add_to(model_.meshes, std::move(mesh));
      }
      node.mesh = known->second;
    }
    const int place = add_to(model_.nodes, std::move(node));
    (placed.parent ? model_.nodes[*placed.parent].children : model_.scenes.front().nodes)
        .push_back(place);
  }

  const Scene& scene_;
  tinygltf::Model model_;
  std::map<std::size_t, int> materials_;                          ///< By paint.
  std::map<std::size_t, int> meshes_;                             ///< By look.
  std::map<std::size_t, std::map<std::string, int>> attributes_;  ///< By shape.
};

}  // namespace

std::string to_glb(const Scene& scene) {
  return GltfWriter(scene).bytes();
}

}  // namespace stepdb::scene
