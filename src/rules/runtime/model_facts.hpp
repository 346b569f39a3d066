#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "graph/reference_graph.hpp"

namespace stepdb::rules {

/// Facts about a whole model. Any number of threads may ask for them.
class ModelFacts {
 public:
  explicit ModelFacts(const graph::ReferenceGraph& graph);

  /// The instances of an entity, subtypes included, in file order.
  std::span<const part21::Index> extent(const express::Entity& entity);
  bool has_instances(const express::Entity& entity) const { return has_instances_[entity.index]; }

  /// An instance's InstanceType::index, from a table that is small enough to stay in the cache.
  std::uint32_t type_of(part21::Index instance) const { return types_[instance]; }
  std::span<const std::uint32_t> types() const { return types_; }

  /// An instance of each type.
  const std::vector<part21::Index>& samples() const { return samples_; }

  /// Whether the built-in core lacks an entity of some instance, or of some user of an instance.
  bool has_unknown_instance() const { return !has_unknown_user_.empty(); }
  bool has_unknown_user(part21::Index instance) const {
    return has_unknown_instance() && has_unknown_user_[instance];
  }

  /// How many values the model has, with the elements of its outermost lists.
  std::uint64_t value_count() const { return value_count_; }

 private:
  struct Extent {
    std::once_flag is_listed;
    std::vector<part21::Index> instances;
  };

  const mapping::Population& population_;
  std::vector<std::uint32_t> types_;
  std::vector<part21::Index> samples_;
  std::vector<bool> has_instances_;
  std::vector<bool> has_unknown_user_;
  std::vector<Extent> extents_;
  std::uint64_t value_count_ = 0;
};

}  // namespace stepdb::rules
