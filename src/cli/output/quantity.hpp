#pragma once

#include <cmath>
#include <cstdint>

#include "cli/output/rows.hpp"

namespace stepdb::cli {

/// A count as an integer, any other amount as a real, and an unknown one as NULL.
inline Cell quantity_cell(std::optional<double> quantity) {
  if (!quantity || std::abs(*quantity) > 0x1p53 || *quantity != std::trunc(*quantity))
    return quantity;
  return static_cast<std::int64_t>(*quantity);
}

}  // namespace stepdb::cli
