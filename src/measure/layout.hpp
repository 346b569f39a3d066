#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "measure/figures.hpp"
#include "measure/statements.hpp"
#include "measure/subject.hpp"

namespace stepdb::measure {

/// A figure that uses no other, and that the shape stage measures.
struct Body {
  std::size_t figure = 0;
  std::size_t model = 0;
  structure::ShapeItem item;  ///< Its placement is that of one use, and means nothing here.
};

/// What a statement is about.
struct Target {
  std::optional<std::size_t> part;    ///< The one of the first model in whose row it belongs.
  std::optional<std::size_t> figure;  ///< Empty for what is not measured, such as a single face.
  std::string of;                     ///< As in StatedValue.
};

/// Turns a product structure into figures. The first ones are its parts, in their order.
class Layout {
 public:
  explicit Layout(const Subject& subject);

  /// Gives the leaf parts of the first model the densities that it states for them.
  void add_densities();

  /// It may add figures.
  Target target_of(const Statement& statement);

  std::vector<Figure> figures;
  std::vector<Body> bodies;

 private:
  /// A part's exact form, or that of its tessellations alone.
  enum class Form : std::uint8_t { counted, tessellated };

  std::size_t add(Figure figure);
  std::size_t figure_of_body(std::size_t model, const structure::ShapeItem& item);
  std::size_t figure_of_part(std::size_t part, Form form);
  void add_parts(Form form);
  void add_occurrence(Figure& figure, const structure::Occurrence& occurrence, Form form) const;
  void add_other_item(Figure& figure, const structure::Part& part, const mapping::Node& item);

  void index_subjects();
  Target target_of_subject(const mapping::Node& subject, Form form);
  std::optional<std::size_t> figure_of_aspect(const mapping::Node& aspect);
  std::optional<std::size_t> figure_of_items(const std::vector<mapping::Node>& items,
                                             const mapping::Node& representation);

  const Subject& subject_;
  const structure::Assembly& structure_;
  std::map<std::tuple<std::size_t, mapping::Index, mapping::Index>, std::size_t> body_figures_;
  std::map<std::pair<std::size_t, mapping::Index>, bool> has_bare_faces_;  ///< By model and item.
  std::optional<std::size_t> first_tessellated_;  ///< The figure of the first part in that form.

  // Of the first model, by instance; filled for the first statement.
  std::unordered_map<mapping::Index, std::size_t> parts_;
  std::unordered_map<mapping::Index, std::vector<std::size_t>> occurrences_;
  std::unordered_map<mapping::Index, const structure::ShapeItem*> placed_bodies_;
  /// The representations and the usages of items that give an aspect its shape.
  std::unordered_map<mapping::Index, std::vector<mapping::Node>> shapes_of_aspects_;
  std::unordered_map<mapping::Index, std::optional<std::size_t>> figures_of_shapes_;
  std::map<std::pair<mapping::Index, Form>, Target> targets_;
};

}  // namespace stepdb::measure
