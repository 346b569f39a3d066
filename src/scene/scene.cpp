#include "scene/scene.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/text.hpp"
#include "scene/omissions.hpp"
#include "scene/painter.hpp"
#include "shape/mesh/editing.hpp"
#include "shape/mesh/meshing.hpp"
#include "structure/order.hpp"
#include "structure/paths.hpp"
#include "traits/owners.hpp"

namespace stepdb::scene {
namespace {

using structure::Part;
using structure::ShapeItem;

/// A few lines of a file can map one body into a part more often than any machine can hold.
constexpr std::size_t most_stored_triangles = 40'000'000;

bool can_be_drawn(const space::Transform& placement) {
  const double size = length(placement.x) + length(placement.y) + length(placement.z);
  return size < 1e9 && size > 1e-9 && length(placement.origin) < shape::largest_drawn;
}

/// The items that a file says are not to be shown, in any view.
std::set<mapping::Index> hidden_items(const mapping::Population& population) {
  std::set<mapping::Index> hidden;
  for (const mapping::Node& each : mapping::instances_of(population, "invisibility")) {
    if (each.is("context_dependent_invisibility")) continue;
    for (const mapping::Node& item : each["invisible_items"].items()) {
      if (const mapping::Node styled = item.of("styled_item", "item"))
        hidden.insert(styled.index());
    }
  }
  return hidden;
}

class ShapeMaker {
 public:
  ShapeMaker(const measure::Subject& subject, const shape::Fineness& fineness, Scene& scene,
             const Progress& progress)
      : subject_(subject),
        fineness_(fineness),
        scene_(scene),
        progress_(progress),
        omissions_(subject) {}

  /// Returns the place of each part's shape.
  std::map<std::size_t, std::size_t> make() {
    const structure::Assembly& assembly = subject_.assembly;
    std::map<std::size_t, PartShape> meshes;
    // A part falls back on its tessellation, and then on its curves.
    for (const auto items : {&Part::bodies, &Part::second_forms, &Part::other_items}) {
      std::map<std::size_t, std::vector<std::size_t>> parts_by_model;
      for (const std::size_t part : assembly.top_down) {
        const Part& each = assembly.parts[part];
        const bool is_wanted = items == &Part::other_items
                                   ? each.bodies.empty() && each.occurrences.empty()
                                   : meshes[part].mesh.triangles.empty();
        if (is_wanted && !(each.*items).empty()) parts_by_model[each.model].push_back(part);
      }
      for (const auto& [model, parts] : parts_by_model) add_items(model, parts, items, meshes);
    }
    std::map<std::size_t, std::size_t> shapes;
    for (auto& [part, shape] : meshes) {
      if (shape.mesh.is_empty()) continue;
      shape.part = part;
      shapes[part] = scene_.shapes.size();
      scene_.shapes.push_back(std::move(shape));
    }
    omissions_.report(scene_.warnings);
    return shapes;
  }

 private:
  std::vector<Number> holders_of(std::size_t model, const ShapeItem& item) const {
    std::vector<Number> holders;
    holders.reserve(item.mapped_by.size() + 1);
    for (const mapping::Index mapped : item.mapped_by)
      holders.push_back(subject_.node(model, mapped).number());
    holders.push_back(subject_.node(model, item.representation).number());
    return holders;
  }

  /// Each item is meshed once, however many parts have it.
  void add_items(std::size_t model, const std::vector<std::size_t>& parts,
                 std::vector<ShapeItem> Part::*items, std::map<std::size_t, PartShape>& meshes) {
    // Exporters hide the surfaces that a solid was made with. A solid counts, hidden or not.
    const std::set<mapping::Index> hidden = hidden_items(*subject_.populations[model]);
    const auto shown_of = [&](std::size_t part) {
      std::vector<ShapeItem> shown = subject_.assembly.parts[part].*items;
      if (std::ranges::any_of(shown, &ShapeItem::is_solid))
        std::erase_if(
            shown, [&](const auto& each) { return !each.is_solid && hidden.contains(each.item); });
      return shown;
    };
    std::map<mapping::Index, std::size_t> places;
    std::vector<shape::BodyQuestion> questions;
    std::vector<shape::Drawing> drawings;
    for (const std::size_t part : parts) {
      for (const ShapeItem& each : shown_of(part)) {
        if (!places.emplace(each.item, places.size()).second) continue;
        if (items != &Part::other_items) {
          questions.push_back({each.item, each.representation});
          continue;
        }
        drawings.push_back(
            {{subject_.node(model, each.item)},
             space::scale_of(subject_.node(model, each.representation)["context_of_items"])});
      }
    }
    std::vector<shape::Meshed> made =
        questions.empty()
            ? shape::mesh_drawings(drawings)
            : shape::mesh_bodies(*subject_.populations[model], questions, fineness_, progress_);
    for (const std::size_t part : parts) {
      for (const ShapeItem& each : shown_of(part)) {
        shape::Meshed& meshed = made[places[each.item]];
        omissions_.add(model, subject_.assembly.parts[part].title(),
                       std::exchange(meshed.omissions, {}));
        stored_ += meshed.mesh.triangles.size() + meshed.mesh.segments.size();
        if (stored_ <= most_stored_triangles && can_be_drawn(each.placement)) {
          PartShape& shape = meshes[part];
          shape.holders[shape.mesh.faces.size()] = holders_of(model, each);
          append(shape.mesh, meshed.mesh, each.placement);
          continue;
        }
        const Number number = subject_.node(model, each.item).number();
        omissions_.add(model, subject_.assembly.parts[part].title(),
                       {fmt::format("#{} is left out, since the mesh would be too large", number)});
      }
    }
  }

  const measure::Subject& subject_;
  const shape::Fineness& fineness_;
  Scene& scene_;
  const Progress& progress_;
  Omissions omissions_;
  std::size_t stored_ = 0;
};

void place_parts(const measure::Subject& subject, const std::map<std::size_t, std::size_t>& shapes,
                 std::size_t most_placed, Scene& scene) {
  const structure::Assembly& assembly = subject.assembly;
  const std::vector<std::size_t> ranks = ranks_of(assembly);
  Painter painter(subject, scene);
  std::vector<std::size_t> way;                           // Of occurrences.
  std::vector<std::pair<std::size_t, std::size_t>> open;  // Each Placed, and its next occurrence.
  std::size_t misplaced = 0;
  const auto place = [&](Placed next) {
    const Part& part = assembly.parts[next.part];
    next.name = well_formed(path_start(part));
    if (const auto shape = shapes.find(next.part); shape != shapes.end())
      next.look = painter.look_of(shape->second, way);
    open.emplace_back(scene.placed.size(), 0);
    scene.placed.push_back(std::move(next));
  };
  const auto warn = [&](const std::string& message) {
    scene.warnings.push_back({Severity::warning, {}, codes::not_drawn, message});
  };
  for (const std::size_t root : assembly.roots) {
    for (place({root}); !open.empty();) {
      if (scene.placed.size() > most_placed)
        return warn(fmt::format("only the first {} uses of parts are drawn", most_placed));
      const std::size_t parent = open.back().first;
      const std::vector<std::size_t>& uses = assembly.parts[scene.placed[parent].part].occurrences;
      way.resize(open.size() - 1);
      if (open.back().second == uses.size()) {
        open.pop_back();
        continue;
      }
      way.push_back(uses[open.back().second++]);
      const structure::Occurrence& use = assembly.occurrences[way.back()];
      if (closes_a_cycle(use, ranks)) continue;
      const space::Transform in_parent = use.placement.value_or(space::Transform());
      const space::Transform in_scene = scene.placed[parent].in_scene * in_parent;
      if (can_be_drawn(in_scene) && way.size() <= traits::max_path) {
        place({use.child, parent, "", in_parent, in_scene});
      } else {
        ++misplaced;
      }
    }
    way.clear();
  }
  if (misplaced != 0) {
    warn(fmt::format("{} with absurd placements, or over {} levels deep, cannot be drawn",
                     counted(misplaced, "use"), traits::max_path));
  }
}

}  // namespace

Camera Camera::isometric() {
  return {space::Vector{1, 1, 0} / std::sqrt(2), space::Vector{-1, 1, 2} / std::sqrt(6)};
}

std::uint64_t Scene::triangles() const {
  std::uint64_t count = 0;
  for (const Placed& each : placed) {
    if (const shape::Mesh* mesh = mesh_of(each)) count += mesh->triangles.size();
  }
  return count;
}

Scene scene_of(const measure::Subject& subject, const shape::Fineness& fineness,
               std::size_t most_placed, const Progress& progress) {
  Scene scene;
  const std::map<std::size_t, std::size_t> shapes =
      ShapeMaker(subject, fineness, scene, progress).make();
  if (!shapes.empty()) place_parts(subject, shapes, most_placed, scene);
  return scene;
}

bool coarsen(Scene& scene, std::uint64_t stored, std::uint64_t drawn) {
  const auto is_small_enough = [&] {
    std::uint64_t size = 0;
    for (const PartShape& shape : scene.shapes)
      size += shape.mesh.triangles.size() + shape.mesh.segments.size();
    return size <= stored && scene.triangles() <= drawn;
  };
  if (is_small_enough()) return false;
  for (int cells = 400; cells >= 4 && !is_small_enough(); cells = cells * 2 / 3) {
    for (PartShape& shape : scene.shapes) {
      shape::Mesh coarse = shape::coarsened(shape.mesh, cells);
      // A thin wire would vanish.
      if (!coarse.triangles.empty() || shape.mesh.triangles.empty()) shape.mesh = std::move(coarse);
    }
  }
  return true;
}

}  // namespace stepdb::scene
