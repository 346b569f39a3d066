#pragma once

#include <cstdint>
#include <vector>

#include "base/arena.hpp"
#include "graph/role_pattern.hpp"
#include "graph/search/digraph.hpp"
#include "stepdb/references.hpp"
#include "store/reading/load.hpp"

// Questions about one stored instance. Their cost follows the size of the answer, not the model's.

namespace stepdb::graph {

/// The end of a reference that a walk in that direction arrives at.
inline Index far_end(const Edge& reference, Direction direction) {
  return direction == Direction::uses ? reference.to : reference.from;
}

/// The references that an instance holds, in written order, or those that lead to it, by source.
/// Dangling and external references are left out.
std::vector<Edge> references_at(store::InstanceReader& reader, Index instance, Direction direction,
                                const RoleFilter& roles = {});

struct InverseValue {
  /// The last of the instance's declarations, where the attribute is redeclared.
  const express::Attribute* attribute = nullptr;
  /// If false, a valid model has exactly one member.
  bool is_aggregate = false;
  std::vector<Index> members;  ///< In file order.
};

/// Every inverse attribute that an instance has, those of supertypes first.
std::vector<InverseValue> inverse_attributes(store::InstanceReader& reader, Index instance);

/// An inverse attribute as a file would write it: a list of references, one reference, or unset.
/// One that should have a single member and has several is a list, which shows the fault.
part21::Value value_of(const InverseValue& inverse, store::InstanceReader& reader, Arena& arena);

/// The last reference of a shortest chain to an instance.
struct Arrival {
  Edge reference;
  std::uint32_t depth = 0;  ///< The length of that chain.
};

/// Each instance that references lead to from `start`, or from which they lead to it: once, nearest
/// first, and never `start` itself. Every step must pass the filter.
std::vector<Arrival> closure(store::InstanceReader& reader, Index start, Direction direction,
                             const RoleFilter& roles = {});

/// `root` and all that it refers to, directly or not, in file order.
std::vector<Index> needed_by(store::InstanceReader& reader, Index root);

}  // namespace stepdb::graph
