#pragma once

#include <unordered_map>
#include <vector>

#include "structure/reading/draft.hpp"

namespace stepdb::structure {

/// A representation_relationship, seen from one of its ends.
struct Tie {
  mapping::Node relationship;
  mapping::Node other;
  bool is_from_first = false;  ///< It is seen from rep_1.
};

/// How a model's shape representations are tied to its parts, to their usages, and to each other.
struct Ties {
  explicit Ties(Draft& draft);

  /// By part: the representations that are stated as its shape, and those of its shape aspects.
  std::vector<std::vector<mapping::Node>> stated;
  std::vector<std::vector<mapping::Node>> of_aspects;
  /// By representation: the first part whose shape it is stated as.
  std::unordered_map<Index, std::size_t> stated_for;

  /// By usage, or by AP242's occurrence: its context_dependent_shape_representations, and the
  /// representations that are stated as its shape.
  std::unordered_map<Index, std::vector<mapping::Node>> of_usage;

  /// By representation: its shape relationships that place no usage and lead to no stated shape.
  std::unordered_map<Index, std::vector<Tie>> plain;
  std::unordered_map<Index, std::vector<Tie>> transformed;
  /// The shape relationships that are tied to no usage, and have a stated shape at each end.
  std::vector<mapping::Node> between_parts;
};

/// What a map of Ties has for an instance.
template <typename T>
const std::vector<T>& tied_to(const std::unordered_map<Index, std::vector<T>>& ties,
                              const mapping::Node& instance) {
  static const std::vector<T> none;
  const auto found = ties.find(instance.index());
  return !instance || found == ties.end() ? none : found->second;
}

}  // namespace stepdb::structure
