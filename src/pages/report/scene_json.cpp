#include "pages/report/scene_json.hpp"

#include "base/json_writer.hpp"
#include "pages/assets.hpp"
#include "pages/report/viewer.hpp"
#include "scene/formats/formats.hpp"
#include "shape/mesh/editing.hpp"
#include "structure/bill.hpp"

namespace stepdb::pages {
namespace {

using space::Vector;

/// JavaScript would round a larger one.
std::string exact_json(std::uint64_t number) {
  return number < std::uint64_t{1} << 53U ? std::to_string(number) : fmt::format("\"{}\"", number);
}

class SceneWriter {
 public:
  SceneWriter(const structure::Assembly& drawn, const structure::Assembly& stored) : drawn_(drawn) {
    // Copies of one part, in several files, are one line of the parts list, and light together.
    std::map<structure::Kind, std::size_t> kinds;
    for (std::size_t part = 0; part < stored.parts.size(); ++part) {
      const structure::Part& real = stored.parts[stored.stands_for[part]];
      const auto [kind, is_new] = kinds.try_emplace(kind_of(real), kinds.size());
      if (is_new) titles_.push_back(real.title());
      kinds_[part_key(stored.parts[part].model, stored.parts[part].number)] = kind->second;
    }
  }

  std::string write(const scene::Scene& scene,
                    const std::map<scene::Number, scene::Pointer>& pointers) {
    out_.begin_object();
    list("paints", scene.paints, [&](const scene::Paint& paint) {
      out_.raw(json_list(std::array{paint.red, paint.green, paint.blue, paint.opacity}));
    });
    objects("shapes", scene.shapes, [&](const scene::PartShape& shape) {
      whole("model", drawn_.parts[shape.part].model);
      mesh(shape.mesh);
    });
    objects("looks", scene.looks, [&](const scene::Look& look) {
      whole("shape", look.shape);
      wholes("paints", look.paints);
    });
    objects("placed", scene.placed, [&](const scene::Placed& placed) {
      whole("kind", kind_at(placed.part));
      if (placed.parent) whole("parent", *placed.parent);
      if (!placed.look) return;
      whole("look", *placed.look);
      const auto& [x, y, z, origin] = placed.in_scene;
      vectors("frame", {x, y, z, origin});
    });
    write_annotations(scene);
    list("titles", titles_, [&](const std::string& title) { out_.string(title); });
    out_.member("targets");
    out_.begin_object();
    for (const auto& [key, kind] : kinds_) target(key, {}, kind);
    for (const auto& [number, pointer] : pointers) {
      target(instance_key(number), pointer.items,
             pointer.part ? std::optional(kind_at(*pointer.part)) : std::nullopt);
    }
    out_.end_object();
    out_.end_object();
    return std::move(json_);
  }

 private:
  std::size_t kind_at(std::size_t part) {
    return kinds_[part_key(drawn_.parts[part].model, drawn_.parts[part].number)];
  }

  void whole(std::string_view name, std::uint64_t number) {
    out_.member(name);
    out_.raw(exact_json(number));
  }

  void list(std::string_view name, const auto& items, const auto& write_item) {
    out_.member(name);
    out_.begin_list();
    for (const auto& item : items) write_item(item);
    out_.end_list();
  }

  void objects(std::string_view name, const auto& items, const auto& write_members) {
    list(name, items, [&](const auto& item) {
      out_.begin_object();
      write_members(item);
      out_.end_object();
    });
  }

  void wholes(std::string_view name, const std::vector<std::uint64_t>& numbers) {
    list(name, numbers, [&](std::uint64_t number) { out_.raw(exact_json(number)); });
  }

  void vectors(std::string_view name, std::initializer_list<Vector> all) {
    list(name, all, [&](const Vector& vector) {
      for (const double each : {vector.x, vector.y, vector.z}) out_.real(each);
    });
  }

  void bytes(std::string_view name, const std::string& all) {
    out_.member(name);
    out_.string(base64(all));
  }

  void target(const std::string& key, const std::vector<scene::Number>& items,
              std::optional<std::size_t> kind) {
    out_.member(key);
    out_.begin_object();
    kind ? whole("kind", *kind) : wholes("items", items);
    out_.end_object();
  }

  /// Sixteen bits for a coordinate place a point to a small fraction of a pixel.
  void mesh(const shape::Mesh& mesh) {
    const space::Box box = mesh.is_empty() ? space::Box{{}, {}} : box_of(mesh);
    const Vector size = box.high - box.low;
    const double step = std::max({size.x, size.y, size.z, 1e-9}) / UINT16_MAX;
    const auto append_point = [&](std::string& to, const Vector& point) {
      const Vector steps = (point - box.low) / step;
      for (const double each : {steps.x, steps.y, steps.z})
        scene::append_bytes(to, static_cast<std::uint16_t>(std::lround(each)));
    };
    vectors("low", {box.low});
    out_.member("step");
    out_.real(step);
    std::string all;
    for (const Vector& point : mesh.points) append_point(all, point);
    bytes("points", std::exchange(all, ""));
    for (const Vector& normal : mesh.normals) {
      for (const double each : {normal.x, normal.y, normal.z})
        scene::append_bytes(all, static_cast<std::int8_t>(std::lround(each * INT8_MAX)));
    }
    bytes("normals", std::exchange(all, ""));
    for (const shape::Triangle& triangle : mesh.triangles) {
      for (const shape::Place corner : triangle) {
        mesh.points.size() <= UINT16_MAX
            ? scene::append_bytes(all, static_cast<std::uint16_t>(corner))
            : scene::append_bytes(all, corner);
      }
    }
    bytes("triangles", std::exchange(all, ""));
    for (const shape::Segment& segment : mesh.segments) {
      for (const Vector& end : segment) append_point(all, end);
    }
    bytes("segments", all);
    list("faces", mesh.faces, [&](const shape::Span& face) {
      out_.raw(fmt::format("[{},{},{},{},{}]", face.first, face.end, exact_json(face.number),
                           exact_json(face.shell), exact_json(face.body)));
    });
    list("edges", mesh.edges, [&](const shape::Span& edge) {
      out_.raw(fmt::format("[{},{},{}]", edge.first, edge.end, exact_json(edge.number)));
    });
  }

  void write_annotations(const scene::Scene& scene) {
    objects("annotations", scene.annotations, [&](const scene::Annotation& annotation) {
      whole("number", annotation.number);
      mesh(annotation.mesh);
      objects("labels", annotation.labels, [&](const scene::Label& label) {
        out_.member("text");
        out_.string(label.text);
        vectors("at", {label.at});
      });
    });
    const auto camera = [&](const scene::Camera& seen) {
      vectors("camera", {seen.right, seen.up});
    };
    camera(scene::Camera::isometric());
    objects("views", scene.views, [&](const scene::View& view) {
      whole("number", view.number);
      out_.member("name");
      out_.string(view.name);
      camera(view.camera);
      wholes("annotations", view.annotations);
    });
  }

  const structure::Assembly& drawn_;
  std::map<std::string, std::size_t> kinds_;  ///< By part_key().
  std::vector<std::string> titles_;           ///< By kind.
  std::string json_;
  JsonWriter out_{json_};
};

}  // namespace

std::string scene_json(const scene::Scene& scene, const structure::Assembly& drawn,
                       const structure::Assembly& stored,
                       const std::map<scene::Number, scene::Pointer>& pointers) {
  return SceneWriter(drawn, stored).write(scene, pointers);
}

}  // namespace stepdb::pages
