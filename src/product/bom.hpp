#pragma once

#include <string>
#include <vector>

#include "product/assembly.hpp"

namespace stepdb::product {

struct BomLine {
  std::string product_id;
  std::string name;
  std::string version;
  double quantity = 0;  ///< NaN where the file gives no number.
};

/// How many of each leaf part the roots hold in all, by id, name and version, and in that order.
/// Takes linear time. Throws if an assembly contains itself.
std::vector<BomLine> bill_of_materials(const Assembly& assembly);

/// "8", "2.5", or "?" for NaN.
std::string quantity_text(double quantity);

}  // namespace stepdb::product
