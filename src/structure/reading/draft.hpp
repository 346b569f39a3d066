#pragma once

#include <fmt/format.h>

#include <unordered_map>

#include "structure/structure.hpp"

namespace stepdb::structure {

/// A Structure while its readers fill it in.
struct Draft : Structure {
  explicit Draft(const mapping::Population& source) : population(source), extents(source) {}

  mapping::Node node(Index index) const { return {population, index}; }

  std::optional<std::size_t> part_at(const mapping::Node& instance) const {
    const auto found = part_by_instance.find(instance.index());
    return found == part_by_instance.end() ? std::nullopt : std::optional(found->second);
  }

  /// `predicate` goes on from the instance's number: "names no part".
  void report(const char* code, const mapping::Node& instance, std::optional<std::size_t> part,
              std::string_view predicate) {
    problems.push_back(
        {code, fmt::format("#{} {}", instance.number(), predicate), instance.index(), part});
  }

  const mapping::Population& population;
  const mapping::Extents extents;
  std::unordered_map<Index, std::size_t> part_by_instance;
};

/// Adds the parts, and an occurrence for each usage.
void read_parts(Draft& draft);

/// Gives the parts their shapes and the occurrences their placements, and adds the occurrences
/// that only a mapped item states.
void read_shapes(Draft& draft);

void read_links(Draft& draft);

}  // namespace stepdb::structure
