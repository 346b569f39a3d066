// The product structure has only what could be resolved, and a broken tie is just what could not.
// So a tie counts as a product's unless it is plainly about something else.

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "rules/severity/vocabulary.hpp"

namespace stepdb::rules {
namespace {

using mapping::instances_of;
using mapping::Node;

bool is_presentation(const Node& node) {
  return is_any(node, step_vocabulary().presentation);
}

bool states_product_shape(const Node& statement) {
  const Node property = statement["definition"];
  if (!property.is("property_definition")) {
    const Node representation = statement["used_representation"];
    return representation.is("shape_representation") || !representation.is("representation");
  }
  const Node subject = property["definition"];
  return property.is("product_definition_shape") &&
         (subject.is("product_definition") ||
          !is_any(subject, {"characterized_object", "shape_aspect", "shape_aspect_relationship"}));
}

class StepStarts {
 public:
  StepStarts(const mapping::Population& population, const structure::Structure& structure)
      : population_(population), structure_(structure) {}

  Starts find() && {
    add_parts();
    add_usages();
    add_shape_ties();
    add_unknown_ties();
    add_documents();
    if (!has_shapes()) add_shapes_of_no_part();
    for (const std::string_view entity :
         {"geometric_tolerance", "plus_minus_tolerance",
          "dimensional_characteristic_representation", "fea_model", "element_representation",
          "node_representation", "state_definition", "machining_process_executable",
          "machining_operation"}) {
      for (const Node& each : instances_of(population_, entity)) {
        starts_.statements.push_back(each.index());
      }
    }
    return std::move(starts_);
  }

 private:
  std::optional<std::size_t> part_at(const Node& node) const {
    const auto found = parts_.find(node.index());
    return found == parts_.end() ? std::nullopt : std::optional(found->second);
  }

  std::optional<std::size_t> part_at(const Node& first, const Node& second) const {
    const auto part = part_at(first);
    return part ? part : part_at(second);
  }

  void add_to_part(Index instance, std::size_t part) {
    const Node node(population_, instance);
    if (!node || is_presentation(node)) return;
    starts_.parts.push_back({instance, part});
    parts_.emplace(instance, part);
  }

  void add_tie(const Node& tie, std::optional<std::size_t> part) {
    starts_.ties.push_back({tie.index(), part});
    if (part) parts_.emplace(tie.index(), *part);
  }

  void add_parts() {
    for (std::size_t place = 0; place < structure_.parts.size(); ++place) {
      const structure::Part& part = structure_.parts[place];
      starts_.titles.push_back(part.title());
      add_to_part(part.instance, place);
      for (const Index each : part.representations) add_to_part(each, place);
      for (const structure::ShapeItem& body : part.bodies) add_to_part(body.item, place);
    }
  }

  /// A usage and its placement belong to the assembly.
  void add_usages() {
    for (const Node& usage : instances_of(population_, "assembly_component_usage")) {
      add_tie(usage,
              part_at(usage["relating_product_definition"], usage["related_product_definition"]));
    }
    for (const structure::Occurrence& occurrence : structure_.occurrences) {
      for (const Index each : occurrence.placed_by) add_tie({population_, each}, occurrence.parent);
    }
    for (const Node& placing :
         instances_of(population_, "context_dependent_shape_representation")) {
      add_tie(placing, part_at(placing["represented_product_relation"]["definition"],
                               placing["representation_relation"]["rep_2"]));
    }
    // Where another file defines a part, the link to it stands for the part's shape.
    for (const structure::FileLink& link : structure_.links) {
      if (link.is_definition) add_tie({population_, link.instance}, link.part);
    }
  }

  void add_shape_ties() {
    for (const Node& statement : instances_of(population_, "shape_definition_representation")) {
      if (!states_product_shape(statement)) continue;
      add_tie(statement,
              part_at(statement["definition"]["definition"], statement["used_representation"]));
    }
    for (const Node& tie : instances_of(population_, "shape_representation_relationship")) {
      const Node first = tie["rep_1"];
      const Node second = tie["rep_2"];
      if (part_at(tie) || is_presentation(first) || is_presentation(second)) continue;
      const auto part = part_at(second, first);
      if (part || !first.is("representation") || !second.is("representation")) add_tie(tie, part);
    }
  }

  /// An unknown entity may be a tie, if it refers to what ties refer to: a placement, a product's
  /// shape along with a representation, or bodies that no part has.
  void add_unknown_ties() {
    std::unordered_map<Index, bool> has_body;
    Node about_shape;  // The last that referred to a product's shape.
    for (const auto& [user, used] : unknown_uses(population_)) {
      if (used.is("product_definition_shape")) about_shape = user;
      if (used.is("shape_representation_relationship")) add_tie(user, part_at(used, used["rep_2"]));
      if (!used.is("shape_representation") || is_presentation(used)) continue;
      const auto [known, is_new] = has_body.try_emplace(used.index());
      if (is_new) known->second = std::ranges::any_of(used["items"].items(), structure::is_body);
      if (about_shape.index() == user.index() || (known->second && !part_at(used)))
        add_tie(user, part_at(used));
    }
  }

  /// The shape of a component that has none here may be in the file that a document stands for.
  void add_documents() {
    std::unordered_set<Index> empty_components;
    for (const structure::Occurrence& occurrence : structure_.occurrences) {
      const structure::Part& part = structure_.parts[occurrence.child];
      if (part.bodies.empty() && part.occurrences.empty()) empty_components.insert(part.instance);
    }
    if (empty_components.empty()) return;
    const auto may_link = [&](const Node& item) {
      return item.is("document_file") || empty_components.contains(item.index());
    };
    for (const std::string_view entity :
         {"document_reference", "external_identification_assignment"}) {
      for (const Node& each : instances_of(population_, entity)) {
        if (may_link(each["assigned_document"]) ||
            std::ranges::any_of(each["items"].items(), may_link))
          starts_.statements.push_back(each.index());
      }
    }
  }

  bool has_shapes() const {
    return std::ranges::any_of(structure_.parts, [](const structure::Part& part) {
      return !part.bodies.empty() || !part.other_items.empty();
    });
  }

  /// A receiver that finds no product with a shape takes whatever shapes there are.
  void add_shapes_of_no_part() {
    for (const std::string_view entity :
         {"shape_representation", "solid_model", "shell_based_surface_model", "connected_face_set",
          "geometric_set", "tessellated_solid", "tessellated_shell"}) {
      for (const Node& shape : instances_of(population_, entity)) {
        if (!is_presentation(shape) && !part_at(shape)) add_tie(shape, std::nullopt);
      }
    }
  }

  const mapping::Population& population_;
  const structure::Structure& structure_;
  Starts starts_;
  std::unordered_map<Index, std::size_t> parts_;  ///< By start, the first part that has it.
};

}  // namespace

const Vocabulary& step_vocabulary() {
  static const Vocabulary vocabulary = {
      .items = {"representation_item"},
      .measures = {"founded_item", "composite_curve_segment", "surface_patch", "representation_map",
                   "item_defined_transformation", "functionally_defined_transformation",
                   "representation_context", "named_unit", "derived_unit", "derived_unit_element",
                   "measure_with_unit"},
      .presentation = {"styled_item", "draughting_callout", "camera_model", "draughting_model",
                       "presentation_representation",
                       "mechanical_design_geometric_presentation_representation"},
      .ties = {"formation", "of_product", "relating_product_definition",
               "related_product_definition", "quantity", "definition", "used_representation",
               "represented_product_relation", "representation_relation", "rep_1", "rep_2",
               "transformation_operator", "items", "context_of_items", "source"},
      .surroundings = {"representation_context", "named_unit", "measure_with_unit"}};
  return vocabulary;
}

Starts step_starts(const mapping::Population& population, const structure::Structure& structure) {
  return StepStarts(population, structure).find();
}

}  // namespace stepdb::rules
