#pragma once

#include "stepdb/product.hpp"
#include "structure/join.hpp"

namespace stepdb::product {

/// Throws if an assembly contains itself.
BillOfMaterials bill_of_materials(const structure::Assembly& assembly);

}  // namespace stepdb::product
