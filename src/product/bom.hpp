#pragma once

#include "product/assembly.hpp"
#include "stepdb/product.hpp"

namespace stepdb::product {

/// How many of each leaf part the roots hold in all, by id, name and version, and in that order.
/// Takes linear time. Throws if an assembly contains itself.
BillOfMaterials bill_of_materials(const Assembly& assembly);

}  // namespace stepdb::product
