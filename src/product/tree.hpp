#pragma once

#include <cstdint>
#include <limits>

#include "product/assembly.hpp"
#include "stepdb/product.hpp"

namespace stepdb::product {

/// Down to `depth` levels below the roots.
AssemblyTree tree_of(const Assembly& assembly,
                     std::size_t depth = std::numeric_limits<std::size_t>::max());

}  // namespace stepdb::product
