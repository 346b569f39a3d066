#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pmi/quantity.hpp"
#include "traits/owners.hpp"

// Product and manufacturing information (PMI): the tolerances, dimensions and datums that a model
// states as data, and the views in which it shows them. The SQL views, `stepdb pmi`, the checks and
// `diff` all start from this one reading, which serves AP242 and the older form of AP214 and AP203.

namespace stepdb::pmi {

using mapping::Node;

struct Element {
  Node instance;
  std::optional<std::size_t> part;  ///< In Structure::parts.
  std::string text;                 ///< As on a drawing.
  /// The faces, edges and other geometry that it applies to, each once, in file order.
  std::vector<Node> items;
  /// The other instances that its text was read from.
  std::vector<Node> sources;
  /// A bound on the work was met (see Links), so any of its values may be incomplete.
  bool is_cut = false;
  /// An entity that the schema lacks lies on the way to `items`, so there may be more.
  bool is_doubtful = false;
};

/// One box of a frame that names datums: "B Ⓜ", or "C-D" for a common datum.
struct Compartment {
  std::vector<Node> datums;
  std::string letters;  ///< "C-D"
  std::string brief;    ///< "B(M)"
  std::string text;     ///< "B Ⓜ"
};

/// One line of a tolerance frame.
struct Tolerance : Element {
  std::string type;  ///< "position", "surface_profile"
  std::optional<Quantity> magnitude;
  std::string zone;                    ///< The name of its form.
  std::vector<std::string> modifiers;  ///< In lower case, in the order of the frame.
  std::vector<Compartment> compartments;
  std::optional<Quantity> maximum;
  std::optional<Quantity> displacement;  ///< Of an unequally disposed profile.
  std::optional<Quantity> projected;     ///< The length of a projected zone.
  std::vector<Node> projections;         ///< Its projected_zone_definitions.
  bool is_non_uniform = false;
  std::string per_unit;  ///< "25", "25×25", "⌀25"
  std::string extent;    ///< "all around", "all over" or "between"
  Node frame;            ///< The top line of its composite frame, or itself.
  std::size_t line = 1;  ///< In that frame.

  /// "A|B(M)|C-D"
  std::string datums() const;
  std::string unit() const { return magnitude ? magnitude->unit : ""; }
};

/// All its quantities are in one unit, where they can be converted.
struct Dimension : Element {
  std::string type;  ///< Its name, or "angle".
  bool is_location = false;
  bool is_angle = false;
  std::optional<Quantity> value;
  std::optional<Quantity> lower;  ///< A signed deviation.
  std::optional<Quantity> upper;
  std::optional<Quantity> minimum;
  std::optional<Quantity> maximum;
  std::string fit;
  std::vector<std::string> modifiers;
  std::vector<Node> representations;
  std::vector<Node> notes;  ///< The descriptive items that `modifiers` were read from.

  /// Those that it has, of the five above and in that order.
  std::vector<const Quantity*> quantities() const;
  std::string unit() const;
  /// The attribute that `type` is read from.
  Node name() const {
    return instance.of(is_location ? "shape_aspect_relationship" : "dimensional_size", "name");
  }
};

/// A datum, or a target of one.
struct Datum : Element {
  std::string label;
  bool is_target = false;
  std::string shape;            ///< Of a target: "point", "circle", "area".
  std::vector<Quantity> sizes;  ///< Of a target: its diameter, or its length and width.
  Node datum;                   ///< Of a target.
  std::vector<Node> features;   ///< Of a datum.
};

/// A draughting_model with a camera. Its `text` is its name, and its `items` are its graphics.
struct SavedView : Element {
  Node camera;
};

/// Each kind in file order, but for the lines of a composite frame, which follow their top line.
struct Pmi {
  std::vector<Tolerance> tolerances;
  std::vector<Dimension> dimensions;
  std::vector<Datum> datums;
  std::vector<SavedView> views;
};

/// Whether there is anything to read, which is much cheaper to learn than the parts' owners.
bool may_have_pmi(const mapping::Population& population);

/// Never throws for what a file holds. Time and size are linear in the population's.
Pmi pmi_of(const traits::Owners& owners);

}  // namespace stepdb::pmi
