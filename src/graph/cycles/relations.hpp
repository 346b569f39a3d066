#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/role_pattern.hpp"

namespace stepdb::graph {

/// A relationship entity, read as leading from what it holds in one role to what it holds in
/// another.
struct Hop {
  std::optional<RolePattern> from;  ///< Nothing where it leads from the instance itself.
  RolePattern to;
};

/// Hops that, in any mixture, must never lead back to where they began.
struct Relation {
  std::string name;  ///< The entity of its first hop.
  std::vector<Hop> hops;
};

/// The relations that must be acyclic: those of a short table, and each one that a function of the
/// schema guards. Functions are seen only in a schema that was compiled with its rules.
std::vector<Relation> guarded_relations(const express::Schema& schema);

/// From a user's "ENTITY:FROM:TO"; throws if the schema has no such roles.
Relation parse_relation(const express::Schema& schema, std::string_view text);

}  // namespace stepdb::graph
