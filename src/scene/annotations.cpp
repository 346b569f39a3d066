// The graphics of a model's PMI, and the views in which it shows them.

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"
#include "scene/omissions.hpp"
#include "scene/scene.hpp"
#include "shape/mesh/editing.hpp"
#include "shape/mesh/meshing.hpp"
#include "space/placement.hpp"

namespace stepdb::scene {
namespace {

using mapping::Node;
using space::Transform;
using space::Vector;

class AnnotationReader {
 public:
  AnnotationReader(Scene& scene, const measure::Subject& subject)
      : scene_(scene),
        subject_(subject),
        structure_(structure::structure_of(*subject.populations.front())),
        owners_(*subject.populations.front(), structure_),
        links_(owners_) {
    // A part's graphics go with its first use. The first model's parts keep their places in a join.
    for (const Placed& each : scene.placed) frames_.emplace(each.part, each.in_scene);
  }

  void read() {
    for (const Node& model : links_.extents().of("draughting_model")) {
      if (pmi::is_flat_drawing(model)) continue;
      pmi::Element whole;
      links_.start(whole, model);
      const space::Scale scale = space::scale_of(model["context_of_items"]);
      const Transform frame = frame_of(pmi::part_shown_in(owners_, model));
      for (const Node& graphic : pmi::graphics_in(links_, model))
        add_graphic(graphic, scale, frame);
    }
    Omissions omissions(subject_);
    std::vector<shape::Meshed> meshes = shape::mesh_drawings(drawings_);
    for (std::size_t i = 0; i < meshes.size(); ++i) {
      Annotation& annotation = scene_.annotations[i];
      append(annotation.mesh, meshes[i].mesh, graphics_[i].frame);
      omissions.add(0, fmt::format("annotation #{}", annotation.number), meshes[i].omissions);
    }
    omissions.report(scene_.warnings);
    for (const pmi::SavedView& view : pmi::read_views(links_)) add_view(view);
  }

 private:
  struct Graphic {
    Transform frame;
    std::optional<Transform> plane;  ///< In which it reads from left to right, along x.
  };

  Transform frame_of(std::optional<std::size_t> part) const {
    const auto frame = frames_.find(part.value_or(SIZE_MAX));
    return frame == frames_.end() ? Transform() : frame->second;
  }

  void add_graphic(const Node& graphic, const space::Scale& scale, const Transform& frame) {
    if (!places_.emplace(graphic.index(), scene_.annotations.size()).second) return;
    pmi::Element own;
    links_.start(own, graphic);
    Annotation& annotation = scene_.annotations.emplace_back(Annotation{graphic.number()});
    shape::Drawing& drawing = drawings_.emplace_back(shape::Drawing{{}, scale});
    graphics_.push_back({frame});
    std::vector<Node> forms = links_.list(graphic["contents"]);
    forms.push_back(graphic);
    for (const Node& form : forms) {
      for (const Node& link :
           links_.users(form, "draughting_model_item_association", "identified_item")) {
        if (link["definition"]) annotation.presents.push_back(link["definition"].number());
      }
      for (const Node& plane : links_.users(form, "annotation_plane", "elements")) {
        if (const auto position =
                space::transform_of(plane.of("styled_item", "item")["position"], 1))
          graphics_.back().plane = frame * *position;
      }
      const Node item = form.of("styled_item", "item");
      // A placeholder only reserves room, and a terminator is an arrowhead that the reader is to
      // draw.
      if (form.is("annotation_placeholder_occurrence") || form.is("terminator_symbol")) continue;
      if (!add_label(annotation, item, scale, frame)) drawing.items.push_back(item);
    }
  }

  bool add_label(Annotation& annotation, const Node& item, const space::Scale& scale,
                 const Transform& frame) {
    if (!item.is("text_literal") && !item.is("composite_text")) return false;
    // The pieces are lines, mostly, and would overlap if each stood at its own place.
    std::vector<std::string> lines;
    std::optional<Transform> place;
    for (const Node& text :
         item.is("text_literal") ? std::vector{item} : links_.list(item["collected_text"])) {
      if (!place) place = space::transform_of(text["placement"], scale.millimetres.value_or(1));
      lines.emplace_back(text["literal"].text());
    }
    if (!place || !(length(place->origin) < shape::largest_drawn)) return false;
    annotation.labels.push_back(
        {abbreviated(join(lines, "\n"), 2000), frame.of_point(place->origin)});
    return true;
  }

  void add_view(const pmi::SavedView& saved) {
    View view{saved.instance.number(), saved.text, Camera::isometric()};
    for (const Node& graphic : saved.items) {
      if (const auto place = places_.find(graphic.index()); place != places_.end())
        view.annotations.push_back(place->second);
    }
    const Node system = saved.camera["view_reference_system"];
    if (const auto axes = space::transform_of(system, 1)) {
      view.camera = camera_along(frame_of(saved.part) * *axes, view.annotations);
      // Creo follows ISO 10303-46, where z points to the viewer.
      if (saved.camera.is("camera_model_d3_with_hlhsr") && view.annotations.empty())
        view.camera.right = view.camera.right * -1;
    }
    scene_.views.push_back(std::move(view));
  }

  /// Exporters agree on a camera's axes, but not on their senses. Most look along z, with y upward.
  /// Where a view has annotations, it is turned so that they can be read.
  Camera camera_along(const Transform& axes, const std::vector<std::size_t>& annotations) const {
    Vector right = axes.x / -length(axes.x);
    Vector backward = axes.z / -length(axes.z);
    double facing = 0;
    double reading = 0;
    for (const std::size_t annotation : annotations) {
      const std::optional<Transform>& plane = graphics_[annotation].plane;
      if (!plane) continue;
      facing += dot(plane->z, backward);
      reading += dot(plane->x, right);
    }
    constexpr double clearly_against = -0.1;
    if (facing < clearly_against) backward = backward * -1;
    if (reading < clearly_against) right = right * -1;
    return {right, cross(backward, right)};
  }

  Scene& scene_;
  const measure::Subject& subject_;
  structure::Structure structure_;
  traits::Owners owners_;
  pmi::Links links_;
  std::map<std::size_t, Transform> frames_;       ///< By part.
  std::map<mapping::Index, std::size_t> places_;  ///< In Scene::annotations, like the next two.
  std::vector<Graphic> graphics_;
  std::vector<shape::Drawing> drawings_;
};

}  // namespace

void add_annotations(Scene& scene, const measure::Subject& subject) {
  if (pmi::may_have_pmi(*subject.populations.front())) AnnotationReader(scene, subject).read();
}

}  // namespace stepdb::scene
