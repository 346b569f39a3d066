#pragma once

#include <cstdint>
#include <vector>

#include "part21/value.hpp"

namespace stepdb::part21 {

/// Finds an instance by its number, in constant time and a few bytes for each instance.
class NumberIndex {
 public:
  /// Records where `number` leads: an index, or `external`. If the number is known already,
  /// changes nothing and returns false.
  bool add(std::uint64_t number, Index target);

  /// What add() recorded, or `dangling`.
  Index find(std::uint64_t number) const {
    if (number < dense_.size() && dense_[number] != dangling) return dense_[number];
    return sparse_.empty() ? dangling : sparse_[slot_of(number)].target;
  }

 private:
  struct Entry {
    std::uint64_t number = 0;
    Index target = dangling;
  };

  /// Where `number` is in `sparse_`, or would go.
  std::size_t slot_of(std::uint64_t number) const;
  void grow_sparse();

  std::vector<Index> dense_;   ///< By number, for those that are not far above the count.
  std::vector<Entry> sparse_;  ///< A hash table of the others.
  std::size_t count_ = 0;
  std::size_t sparse_count_ = 0;
};

}  // namespace stepdb::part21
