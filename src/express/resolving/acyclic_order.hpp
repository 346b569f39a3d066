#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "express/problems.hpp"

namespace stepdb::express {

/// Declarations of one kind, by index, each of which rests on others.
struct Dependencies {
  std::size_t count = 0;
  std::function<std::vector<std::uint32_t>(std::uint32_t)> of;
  /// Hears of a declaration that rests on itself, or on a chain longer than max_nesting, and must
  /// make it rest on nothing.
  std::function<void(std::uint32_t, Problem)> cut;
};

/// Every index, each after those that it still rests on.
std::vector<std::uint32_t> acyclic_order(const Dependencies& dependencies);

}  // namespace stepdb::express
