#pragma once

#include <span>
#include <vector>

#include "diff/diff.hpp"
#include "diff/models.hpp"

namespace stepdb::diff {

/// Compares the values of partners. Two references are equal if their targets are partners.
class Comparer {
 public:
  /// `partners` may change between calls.
  Comparer(const Models& models, const Partners& partners) : models_(models), partners_(partners) {}

  /// How an old node differs from its partner.
  std::vector<AttributeDifference> differences(Node old_node);

  /// How many values it has looked at so far.
  std::uint64_t effort() const { return effort_; }

 private:
  using Value = part21::Value;
  using Values = std::span<const Value>;

  bool equal(const Value& before, const Value& after, Shape shape);
  bool equal_in_order(Values before, Values after, Shape item_shape);
  AttributeDifference describe(const Field& field, const Value& before, const Value& after);
  void find_unmatched(Values before, Values after, Shape item_shape, AttributeDifference& change);
  void find_unequal(Values before, Values after, Shape item_shape, AttributeDifference& change);

  const Models& models_;
  const Partners& partners_;
  Node old_node_ = 0;
  Node new_node_ = 0;
  std::uint64_t effort_ = 0;
};

}  // namespace stepdb::diff
