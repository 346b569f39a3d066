#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "mapping/population.hpp"
#include "stepdb/comparison.hpp"
#include "stepdb/monitor.hpp"

// Compares two models by content, whatever their instance numbers and order.
//
// First each old instance is matched with at most one new one (diff/matching.hpp). Then the pairs
// are compared value by value, and two references are equal if their targets are a pair. So a
// moved point is one change, and no difference can hide behind a hash: a poor matching could only
// make the list longer than it need be.

namespace stepdb::diff {

struct AttributeDifference {
  std::string name;
  /// Unset where a record lacks the attribute. A reference has the number of its own model.
  part21::Value before;
  part21::Value after;
  /// Where both are aggregates, the members that differ.
  std::vector<part21::Value> lost;
  std::vector<part21::Value> gained;
  bool is_unordered = false;            ///< Of a SET or BAG.
  const express::Type* type = nullptr;  ///< Null where neither schema has the attribute.
};

/// It points into the two populations.
struct Difference {
  ChangeKind kind = ChangeKind::changed;
  const mapping::Instance* before = nullptr;  ///< Null if added.
  const mapping::Instance* after = nullptr;   ///< Null if removed.
  std::vector<AttributeDifference> attributes;

  const std::string& type_name() const { return (before != nullptr ? before : after)->type->name; }
};

struct Differences {
  /// The removed and changed instances in the old file's order, then the added ones in the new
  /// file's.
  std::vector<Difference> list;
  /// For each old instance, the new one that it is matched with, or part21::dangling.
  std::vector<mapping::Index> successors;
};

/// Reals that are at most `tolerance` apart are equal.
Differences compare_models(const mapping::Population& before, const mapping::Population& after,
                           double tolerance = 0, const Progress& progress = {});

std::map<std::string, ChangeCounts> sum_by_entity(const std::vector<Difference>& changes);

}  // namespace stepdb::diff
