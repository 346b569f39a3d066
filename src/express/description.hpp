#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"

namespace stepdb::express {

/// One thing that is true of an entity, by its own declaration or by a supertype's.
struct Fact {
  /// "supertype", "subtype", "constraint", "attribute", "derived", "inverse", "unique", "where" or
  /// "global".
  std::string_view kind;
  std::string name;
  std::string declared_by;  ///< The entity that it comes from; empty for a supertype or subtype.
  std::string definition;   ///< EXPRESS, on one line.
};

/// By kind, in the order above. The attributes are those of a Part 21 record, in its order, each
/// with its narrowest type.
std::vector<Fact> describe_entity(const Schema& schema, const Entity& entity);

}  // namespace stepdb::express
