#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// Product and manufacturing information: what a model says in place of a drawing.

namespace stepdb {

enum class PmiKind : std::uint8_t { datum, datum_target, dimension, tolerance, saved_view };
std::string_view name_of(PmiKind kind);

/// A row of step_datum, step_dimension, step_tolerance or step_saved_view. What its kind does not
/// have is empty.
struct PmiElement {
  PmiKind kind = PmiKind::tolerance;
  std::uint64_t instance = 0;  ///< The number in the file.
  std::string product_id;      ///< Of its part.
  std::string part;            ///< That part's name.
  std::string type;            ///< "position", "diameter"; a target's shape.
  std::string text;  ///< As on a drawing: "⌖ | ⌀0.5 Ⓜ | A | B Ⓜ | C". A view's name.
  std::optional<double> value;
  std::string unit;
  std::optional<double> lower;  ///< A signed deviation.
  std::optional<double> upper;
  std::optional<double> minimum;
  std::optional<double> maximum;
  std::string fit;
  std::string zone;
  std::vector<std::string> modifiers;
  std::string datums;  ///< "A|B(M)|C-D". A datum's or a target's own label.
  std::string extent;  ///< "all around", "all over" or "between".
  /// For a lower line of a composite frame, the top line's `instance`.
  std::optional<std::uint64_t> frame;
  /// The numbers of the faces and edges that it applies to. A view's annotations.
  std::vector<std::uint64_t> items;

  bool operator==(const PmiElement&) const = default;
};

struct PmiList {
  /// By part, then by kind. Datums are in the order of their labels, and the rest as in the file.
  std::vector<PmiElement> elements;
  std::vector<Diagnostic> warnings;  ///< What could not be read.
};

/// A tolerance, dimension or datum that two models do not have alike.
struct PmiChange {
  std::optional<PmiElement> before;  ///< Empty if it was added.
  std::optional<PmiElement> after;   ///< Empty if it was removed.
  std::string words;                 ///< "position tolerance ⌖ | ⌀0.5 | A -> ⌖ | ⌀0.25 | A"
  /// The places, for Comparison::at, of the changes to the instances that it is made of.
  std::vector<std::size_t> places;
};

}  // namespace stepdb
