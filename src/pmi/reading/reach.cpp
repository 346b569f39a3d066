// From a tolerance, a dimension or a datum to its faces. Shape aspects stand between them, and
// nest: a pattern is made of holes, and a hole of two half cylinders.

#include <unordered_set>

#include "pmi/reading/readers.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

/// An aspect's representation also holds parameters, such as the place and size of a target.
bool is_geometry(const Node& item) {
  return item && !item.is("placement") && !item.is("direction") && !item.is("measure_with_unit") &&
         !item.is("descriptive_representation_item") && !item.is("value_representation_item") &&
         !item.is("compound_representation_item");
}

/// Whether a relationship leads from an aspect to a piece of it.
bool leads_to_piece(const Node& relationship) {
  return !relationship.is("dimensional_location") &&
         !relationship.is("feature_for_datum_target_relationship") &&
         !relationship["related_shape_aspect"].is("datum");
}

class Reach {
 public:
  Reach(Links& links, Element& element) : links_(links), element_(element) {}

  void from(std::vector<Node> starts) {
    open_ = std::move(starts);
    std::unordered_set<mapping::Index> seen;
    while (!open_.empty()) {
      const Node next = open_.back();
      open_.pop_back();
      if (next && seen.insert(next.index()).second && links_.spend(1)) visit(next);
    }
    order_as_in_file(element_.items);
  }

 private:
  void visit(const Node& node) {
    if (node.is("product_definition_shape")) return add_bodies();
    if (!node.instance().type->is_known()) element_.is_doubtful = true;
    open_.insert(open_.end(), {node["toleranced_shape_aspect"], node["applies_to"],
                               node["relating_shape_aspect"], node["related_shape_aspect"],
                               node["component_shape_aspect"]});
    add_used_items(node);
    add_represented_items(node);
    for (const Node& each :
         links_.users(node, "shape_aspect_relationship", "relating_shape_aspect")) {
      if (leads_to_piece(each)) open_.push_back(each["related_shape_aspect"]);
    }
    if (!node.is("datum_target")) return;
    for (const Node& each :
         links_.users(node, "feature_for_datum_target_relationship", "related_shape_aspect")) {
      open_.push_back(each["relating_shape_aspect"]);
    }
  }

  void add_bodies() {
    if (!element_.part) return;
    const traits::Owners& owners = links_.owners();
    const std::vector<structure::ShapeItem>& bodies =
        owners.structure().parts[*element_.part].bodies;
    if (!links_.spend(bodies.size())) return;
    for (const structure::ShapeItem& body : bodies)
      element_.items.emplace_back(owners.population(), body.item);
  }

  void add_used_items(const Node& aspect) {
    for (const Node& usage :
         links_.users(aspect, "item_identified_representation_usage", "definition")) {
      // That subtype leads to a graphic.
      if (!usage.is("draughting_model_item_association")) add(usage["identified_item"]);
    }
    for (const Node& stranger : links_.strangers(aspect)) {
      if (traits::goes_by(stranger, "chain_based_geometric_item_specific_usage") ||
          traits::goes_by(stranger, "chain_based_item_identified_representation_usage")) {
        add(traits::value_at(links_.owners().population(), stranger, 4));
      } else {
        element_.is_doubtful = true;
      }
    }
  }

  /// AP214's way: the aspect has a shape of its own, which lists the faces.
  void add_represented_items(const Node& aspect) {
    for (const Node& property : links_.users(aspect, "property_definition", "definition")) {
      if (traits::plain_name(property.of("property_definition", "name")).ends_with("property"))
        continue;
      for (const Node& tie :
           links_.users(property, "shape_definition_representation", "definition")) {
        for (const Node& item : links_.list(tie["used_representation"]["items"])) {
          if (is_geometry(item)) element_.items.push_back(item);
        }
      }
    }
  }

  void add(const Node& items) {
    for (const Node& item : links_.list(items)) element_.items.push_back(item);
  }

  Links& links_;
  Element& element_;
  std::vector<Node> open_;
};

}  // namespace

void reach_geometry(Links& links, std::vector<Node> starts, Element& element) {
  Reach(links, element).from(std::move(starts));
}

}  // namespace stepdb::pmi
