#pragma once

#include <cstdint>

#include "part21/value.hpp"

namespace stepdb::part21 {

/// Finds an instance by its number, in constant time and a few bytes for each instance.
class NumberIndex {
 public:
  /// Records where `number` leads: an index, or `external`. If the number is known already,
  /// changes nothing and returns false.
  bool add(std::uint64_t number, Index target);

  /// What add() recorded, or `dangling`.
  Index find(std::uint64_t number) const;
};

}  // namespace stepdb::part21
