#pragma once

#include <string>

#include "stepdb/product.hpp"
#include "store/connection.hpp"

namespace stepdb::product {

/// Throws, with a suggestion, if no model has a part of that number or name.
WhereUsed where_used(store::Connection& repository, const std::string& part);

}  // namespace stepdb::product
