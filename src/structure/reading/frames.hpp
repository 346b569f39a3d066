#pragma once

#include <array>
#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "structure/reading/draft.hpp"

namespace stepdb::structure {

/// A transform, rounded so that two ways of writing one give the same.
using RoundedTransform = std::array<double, 12>;
RoundedTransform rounded(const space::Transform& transform);

/// Reads how representations lie in each other (ISO 10303-43). Each has a length unit of its own.
class Frames {
 public:
  explicit Frames(Draft& draft) : draft_(draft) {}

  /// The size of a representation's length unit; 1 if it has none.
  double millimetres(const mapping::Node& representation);

  /// From a relationship's rep_1 to its rep_2, or the other way.
  std::optional<space::Transform> across(const mapping::Node& relationship, bool is_forward);

  /// From a mapped item's source to `user`, which lists the item.
  std::optional<space::Transform> of_mapped(const mapping::Node& item, const mapping::Node& user);

 private:
  std::optional<double> stated_millimetres(const mapping::Node& representation);
  std::optional<space::Transform> frame_in(const mapping::Node& placement,
                                           const mapping::Node& representation);
  std::optional<space::Transform> forward_across(const mapping::Node& relationship);
  bool lists(const mapping::Node& representation, const mapping::Node& item);

  Draft& draft_;
  std::unordered_map<Index, std::optional<double>> millimetres_;  ///< By context.
  std::unordered_map<Index, std::unordered_set<Index>> items_;    ///< By representation.
  std::unordered_set<Index> without_unit_;                        ///< Those that were reported.
};

}  // namespace stepdb::structure
