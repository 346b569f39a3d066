#include "measure/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "space/units.hpp"
#include "traits/materials.hpp"

namespace stepdb::measure {
namespace {

using mapping::Node;
using structure::Part;
using structure::ShapeItem;

/// Up to here, a double holds every whole number.
constexpr double greatest_quantity = 9e15;

bool is_bare_face(const Node& item) {
  return item.is("bounded_surface") || item.is("face") || item.is("connected_face_set") ||
         item.is("tessellated_face");
}

}  // namespace

Layout::Layout(const Subject& subject) : subject_(subject), structure_(subject.assembly) {
  add_parts(Form::counted);
}

std::size_t Layout::add(Figure figure) {
  figures.push_back(std::move(figure));
  return figures.size() - 1;
}

std::size_t Layout::figure_of_body(std::size_t model, const ShapeItem& item) {
  const auto [known, is_new] =
      body_figures_.try_emplace({model, item.item, item.representation}, figures.size());
  if (is_new) bodies.push_back({add({}), model, item});
  return known->second;
}

std::size_t Layout::figure_of_part(std::size_t part, Form form) {
  if (form == Form::counted) return part;
  if (!first_tessellated_) add_parts(form);
  return first_tessellated_.value_or(0) + part;
}

void Layout::add_parts(Form form) {
  const std::size_t first = figures.size();
  if (form == Form::tessellated) first_tessellated_ = first;
  figures.resize(first + structure_.parts.size());
  for (std::size_t place = 0; place < structure_.parts.size(); ++place) {
    const Part& part = structure_.parts[place];
    Figure figure;
    const auto add_bodies = [&](const std::vector<ShapeItem>& items) {
      for (const ShapeItem& item : items) {
        if (form == Form::counted || item.is_tessellated)
          figure.uses.push_back({figure_of_body(part.model, item), item.placement});
      }
    };
    add_bodies(part.bodies);
    if (form == Form::tessellated) add_bodies(part.second_forms);
    for (const ShapeItem& other : part.other_items)
      add_other_item(figure, part, subject_.node(part.model, other.item));
    for (const std::size_t occurrence : part.occurrences)
      add_occurrence(figure, structure_.occurrences[occurrence], form);
    if (!part.missing_file.empty()) {
      figure.gaps.contents = fmt::format("{} is in the file {}, which is not at hand", part.title(),
                                         part.missing_file);
    }
    if (structure_.stands_for[place] != place) figure = {{{first + structure_.stands_for[place]}}};
    figures[first + place] = std::move(figure);
  }

  for (const structure::Problem& problem : structure_.problems) {
    if (!problem.part || structure_.stands_for[*problem.part] != *problem.part) continue;
    const Part& part = structure_.parts[*problem.part];
    const std::string reason = subject_.text_of(problem);
    Gaps& gaps = figures[first + *problem.part].gaps;
    // A fault in the part's own definition only leaves it without a name.
    if (problem.code == codes::unresolved_shape ||
        (problem.code == codes::unresolved_part && problem.instance != part.instance))
      gaps.add({.contents = reason});
    if (problem.code == codes::missing_file)
      gaps.add({.contents = fmt::format("no file defines {}", part.title())});
    if (problem.code == codes::unresolved_placement) gaps.add({.places = reason});
  }
}

void Layout::add_occurrence(Figure& figure, const structure::Occurrence& occurrence,
                            Form form) const {
  const double quantity = occurrence.quantity;
  const Part& child = structure_.parts[occurrence.child];
  // Such as glue, of which there may be any amount anywhere.
  const bool is_shapeless = child.bodies.empty() && child.occurrences.empty();
  const auto use_of_child = [&](std::string_view predicate) {
    return fmt::format("a use of {} in {} {}", child.title(),
                       structure_.parts[occurrence.parent].title(), predicate);
  };
  const bool is_countable =
      quantity >= 0 && quantity <= greatest_quantity && quantity == std::floor(quantity);
  if (quantity == 0) return;
  figure.uses.push_back(
      {(form == Form::counted ? 0 : first_tessellated_.value_or(0)) + occurrence.child,
       occurrence.placement.value_or(space::Transform()),
       is_countable ? static_cast<std::int64_t>(quantity) : 1});
  if (is_shapeless) return;
  if (!is_countable) figure.gaps.add({.contents = use_of_child("has no whole quantity")});
  if (!occurrence.placement) figure.gaps.add({.places = use_of_child("has no placement")});
  if (quantity != 1) figure.gaps.add({.places = use_of_child("has one placement for several")});
}

void Layout::add_other_item(Figure& figure, const Part& part, const Node& item) {
  const auto reason = [&](std::string_view predicate) {
    return subject_.in_model(part.model, fmt::format("#{} in the shape of {} {}", item.number(),
                                                     part.title(), predicate));
  };
  if (!item.instance().type->is_known())
    return figure.gaps.add({.contents = reason("is of an entity that the schema lacks")});
  if (item.is("half_space_solid") || item.is("boolean_result") || item.is("block") ||
      item.is("sphere") || item.is("torus") || item.is("right_angular_wedge") ||
      item.is("right_circular_cone") || item.is("right_circular_cylinder"))
    return figure.gaps.add({.contents = reason("is a constructive solid")});
  const auto [known, is_new] = has_bare_faces_.try_emplace({part.model, item.index()});
  if (is_new)
    known->second =
        is_bare_face(item) || std::ranges::any_of(item["elements"].items(), is_bare_face);
  if (known->second)
    return figure.gaps.add({.surfaces = reason("has a surface that is in no surface model")});
  figure.has_curves = true;
}

void Layout::add_densities() {
  if (structure_.occurrences.empty()) return;
  const mapping::Population& population = *subject_.populations.front();
  const structure::Structure own = structure::structure_of(population);
  for (const traits::Material& material : traits::materials_of(traits::Owners(population, own))) {
    if (!material.density || !material.owner || !material.owner->path.empty() ||
        !own.parts[material.owner->part].occurrences.empty())
      continue;
    figures[material.owner->part].density =
        material.density->value * space::size_of_unit(material.density->unit).value_or(1);
  }
}

void Layout::index_subjects() {
  for (std::size_t place = 0; place < structure_.parts.size(); ++place) {
    const Part& part = structure_.parts[place];
    if (part.model != 0) continue;
    parts_.emplace(part.instance, place);
    for (const ShapeItem& body : part.bodies) placed_bodies_.emplace(body.item, &body);
    for (const ShapeItem& body : part.second_forms) placed_bodies_.emplace(body.item, &body);
    for (const std::size_t occurrence : part.occurrences)
      occurrences_[structure_.occurrences[occurrence].instance].push_back(occurrence);
  }
  const mapping::Population& population = *subject_.populations.front();
  for (const Node& tie : instances_of(population, "property_definition_representation")) {
    const Node aspect = tie["definition"]["definition"];
    const Node shape = tie["used_representation"];
    if (aspect.is("shape_aspect") && tie.is("shape_definition_representation"))
      shapes_of_aspects_[aspect.index()].push_back(shape);
  }
  for (const Node& usage : instances_of(population, "item_identified_representation_usage")) {
    if (!usage.is("draughting_model_item_association"))
      shapes_of_aspects_[usage["definition"].index()].push_back(usage);
  }
}

Target Layout::target_of(const Statement& statement) {
  if (targets_.empty()) index_subjects();
  const Form form = is_of_tessellation(statement.property) ? Form::tessellated : Form::counted;
  const auto [known, is_new] = targets_.try_emplace({statement.subject.index(), form});
  if (is_new && statement.subject) known->second = target_of_subject(statement.subject, form);
  return known->second;
}

Target Layout::target_of_subject(const Node& subject, Form form) {
  if (const auto part = parts_.find(subject.index()); part != parts_.end())
    return {part->second, figure_of_part(part->second, form)};

  if (const auto uses = occurrences_.find(subject.index()); uses != occurrences_.end()) {
    const std::size_t parent = structure_.occurrences[uses->second.front()].parent;
    figure_of_part(parent, form);
    Figure figure;
    for (const std::size_t each : uses->second)
      add_occurrence(figure, structure_.occurrences[each], form);
    return {parent, add(std::move(figure)), fmt::format("occurrence #{}", subject.number())};
  }

  if (!subject.is("shape_aspect")) return {.of = fmt::format("#{}", subject.number())};
  Target target{.figure = figure_of_aspect(subject),
                .of = fmt::format("shape aspect #{}", subject.number())};
  const Node owner = subject["of_shape"]["definition"];
  if (const auto part = parts_.find(owner.index()); owner && part != parts_.end())
    target.part = part->second;
  return target;
}

std::optional<std::size_t> Layout::figure_of_aspect(const Node& aspect) {
  // Where it has its shape in both ways, they say the same.
  const std::vector<Node>& shapes = shapes_of_aspects_[aspect.index()];
  const bool has_representation = !shapes.empty() && shapes.front().is("representation");
  Figure figure;
  for (const Node& shape : shapes) {
    if (shape.is("representation") != has_representation) continue;
    const auto [known, is_new] = figures_of_shapes_.try_emplace(shape.index());
    if (is_new && has_representation) {
      known->second = figure_of_items(shape["items"].items(), shape);
    } else if (is_new) {
      const Node identified = shape["identified_item"];
      known->second = figure_of_items(identified ? std::vector{identified} : identified.items(),
                                      shape["used_representation"]);
    }
    const std::optional<std::size_t> inner = known->second;
    if (!inner) return std::nullopt;
    figure.uses.push_back({*inner});
  }
  if (figure.uses.empty()) return std::nullopt;
  return add(std::move(figure));
}

std::optional<std::size_t> Layout::figure_of_items(const std::vector<Node>& items,
                                                   const Node& representation) {
  Figure figure;
  for (const Node& item : items) {
    if (item.is("placement")) continue;
    if (!structure::is_body(item) || !representation) return std::nullopt;
    // As the part has it, so that it is measured once. The values are in the body's own frame.
    const auto placed = placed_bodies_.find(item.index());
    figure.uses.push_back({figure_of_body(
        0, placed != placed_bodies_.end() ? *placed->second
                                          : ShapeItem{item.index(), representation.index()})});
  }
  if (figure.uses.empty()) return std::nullopt;
  return add(std::move(figure));
}

}  // namespace stepdb::measure
