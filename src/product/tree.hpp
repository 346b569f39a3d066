#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "product/assembly.hpp"

namespace stepdb::product {

/// One line of an assembly drawn as a tree.
struct TreeLine {
  const Part* part = nullptr;
  std::size_t level = 0;  ///< 0 for a root.
  double quantity = 1;    ///< In one of its parent.
  bool is_last = true;    ///< Of its parent's components.
  std::string note;       ///< Why its contents do not follow, if it has or may have any.
};

/// The lines in reading order, down to `depth` levels below the roots. A sub-assembly is spelt out
/// wherever it is used; if that would take over 10,000 lines, only where it is first used.
std::vector<TreeLine> tree_of(const Assembly& assembly,
                              std::size_t depth = std::numeric_limits<std::size_t>::max());

}  // namespace stepdb::product
