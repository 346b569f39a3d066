#pragma once

#include <cstdint>
#include <limits>

#include "stepdb/product.hpp"
#include "structure/join.hpp"

namespace stepdb::product {

/// Down to `depth` levels below the roots.
AssemblyTree tree_of(const structure::Assembly& assembly,
                     std::size_t depth = std::numeric_limits<std::size_t>::max());

}  // namespace stepdb::product
