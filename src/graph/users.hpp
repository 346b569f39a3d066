#pragma once

#include <span>

#include "graph/role.hpp"
#include "graph/search/digraph.hpp"

// Which of the references to an instance count for USEDIN, and for an inverse attribute. Rules,
// validation and `show` all ask here, whether the references come from the graph of a whole model
// or from one instance's rows. The views say the same in SQL, for clients without this library.

namespace stepdb::graph {

/// USEDIN with a role, or an inverse attribute.
struct UserQuery {
  Role role;
  /// Whether a user comes once for each reference that it holds, or just once.
  bool counts_each_reference = true;
};

/// The attribute must have no flaw. Only a BAG counts each reference.
inline UserQuery query_of_inverse(const express::Attribute& inverse) {
  return {{inverse.inverse_entity, inverse.inverse_of},
          express::underlying(*inverse.type).kind == express::TypeKind::bag};
}

/// Calls `visit` with each user that the query selects, in file order. `references` are all that
/// lead to one instance, by source. `type_of(user)` is as for Role::is_played_by().
template <typename TypeOf, typename Visit>
void select_users(std::span<const Link> references, const UserQuery& query, TypeOf&& type_of,
                  Visit&& visit) {
  Index previous = part21::dangling;
  for (const Link& reference : references) {
    if (reference.instance == previous && !query.counts_each_reference) continue;
    if (!query.role.is_played_by(type_of(reference.instance), reference.slot)) continue;
    visit(reference.instance);
    previous = reference.instance;
  }
}

}  // namespace stepdb::graph
