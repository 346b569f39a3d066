#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"
#include "stepdb/schemas.hpp"

namespace stepdb::express {

/// By kind. The attributes are those of a Part 21 record, in its order, each
/// with its narrowest type.
std::vector<EntityFact> describe_entity(const Schema& schema, const Entity& entity);

}  // namespace stepdb::express
