#pragma once

#include "pmi/reading/links.hpp"
#include "pmi/symbols.hpp"

// Each of the readers has a file of its own.

namespace stepdb::pmi {

/// An element for each instance of these entities, in file order, which `read` fills in.
template <typename Kind>
std::vector<Kind> read_each(Links& links, std::initializer_list<std::string_view> entities,
                            const auto& read) {
  std::vector<Node> instances;
  for (const std::string_view entity : entities) {
    for (const Node& each : links.extents().of(entity)) instances.push_back(each);
  }
  order_as_in_file(instances);
  std::vector<Kind> elements;
  for (const Node& instance : instances) {
    Kind& element = elements.emplace_back();
    links.start(element, instance);
    read(element);
    links.finish(element);
  }
  return elements;
}

std::vector<Tolerance> read_tolerances(Links& links);
std::vector<Dimension> read_dimensions(Links& links);
std::vector<Datum> read_datums(Links& links);
std::vector<SavedView> read_views(Links& links);

/// The boxes of a frame that `references` stand for: datum systems, or the older datum_references.
std::vector<Compartment> read_compartments(Links& links, const Node& references, Element& element);

/// The datums that a common_datum is made of.
std::vector<Node> members_of(Links& links, const Node& common_datum);

/// A datum's letter, cut to a length that a frame can hold.
std::string letter_of(const Node& datum);

/// Whether a draughting_model is a sheet of a drawing, with no place in space.
bool is_flat_drawing(const Node& model);

/// The annotations that a draughting_model shows, by themselves or in their planes.
std::vector<Node> graphics_in(Links& links, const Node& model);

/// The part of a draughting_model: nothing need tie the two but what it shows.
std::optional<std::size_t> part_shown_in(const traits::Owners& owners, const Node& model);

/// Sets the element's `items` to the geometry that these lead to: shape aspects, dimensions, or the
/// whole shape of its part.
void reach_geometry(Links& links, std::vector<Node> starts, Element& element);

/// Nothing unless `measure` has a finite number. It becomes one of the element's sources.
std::optional<Quantity> read_quantity(Links& links, const Node& measure, Element& element);

/// An enumeration's item in lower case, with the older material conditions under today's names.
std::string modifier_name(const Node& modifier);

/// Leaves each name once, in the table's order and then those that it lacks.
void order_modifiers(std::vector<std::string>& names, Symbols table);

/// The signs of these, each after a space. One that the table lacks is spelled out.
std::string signs_of(const std::vector<std::string>& names, Symbols table);

}  // namespace stepdb::pmi
