#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "structure/structure.hpp"

namespace stepdb::structure {

/// An Occurrence's quantity, or a sum of them, as the public interface gives it.
inline std::optional<double> known_quantity(double quantity) {
  return std::isfinite(quantity) ? std::optional(quantity) : std::nullopt;
}

/// Parts with the same kind are copies of one part: they agree in identity and in shape.
inline auto kind_of(const Part& part) {
  return std::tie(part.id, part.name, part.version, part.fingerprint);
}
using Kind = decltype(kind_of(Part()));

struct BillLine {
  std::size_t part = 0;  ///< The first of its copies.
  double quantity = 0;   ///< NaN where a file gives no number, and on or below a cycle.
  /// That these are an assembly's own bodies, and what tells the line from its namesakes.
  std::string note;
};

/// How many the roots hold in all of each kind of leaf, and of each assembly that has bodies of its
/// own. The lines are by id, name, version and quantity. Each occurrence is followed once.
std::vector<BillLine> bill_of(const Structure& structure);

}  // namespace stepdb::structure
