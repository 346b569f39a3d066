#pragma once

#include <functional>

#include "stepdb/product.hpp"
#include "structure/join.hpp"

namespace stepdb::product {

/// Visits each root and each way down from it, to `depth` levels, in reading order. Throws before
/// the first if an assembly contains itself, or the ways are too many to list.
void visit_occurrences(const structure::Assembly& assembly, std::size_t depth,
                       const std::function<void(const Occurrence&)>& visit);

}  // namespace stepdb::product
