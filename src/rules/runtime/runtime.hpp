#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "rules/evaluator.hpp"
#include "rules/runtime/memo.hpp"
#include "rules/runtime/meter.hpp"
#include "rules/runtime/schema_facts.hpp"
#include "rules/values/value.hpp"

namespace stepdb::rules {

class Activation;

/// What the operations on values work with. Each evaluator has its own.
struct Runtime {
  explicit Runtime(const Context& shared)
      : context(shared),
        population(shared.population()),
        is_partial(shared.schema().is_partial()),
        takes_shortcuts(!shared.options().is_literal),
        heap(least_heap_bytes + heap_bytes_per_instance * population.instances.size()),
        schema_facts(population, shared.model_facts()) {}

  static constexpr std::size_t least_heap_bytes = std::size_t{256} << 20U;
  static constexpr std::size_t heap_bytes_per_instance = 64;

  const Context& context;
  const mapping::Population& population;
  const bool is_partial;
  const bool takes_shortcuts;

  Heap heap;
  Meter meter;
  SchemaFacts schema_facts;
  Memo memo;
  const Activation* activation = nullptr;  ///< The newest.
  const Activation* survivor = nullptr;    ///< The newest that a failure would not end.
  std::vector<std::vector<Value>> frames;  ///< Kept for use again; see Slots.
  std::size_t frames_in_use = 0;
  std::vector<Value> type_sets;  ///< What TYPEOF gave, by TypeKey.
  std::unordered_map<std::string, std::optional<graph::Role>> roles;
  /// Computes a bound that a defined type gives as an expression. The Program sets it.
  std::function<std::optional<std::int64_t>(const express::Bound&)> compute_bound;

  /// The layout of an entity instance, for a result that rests on what its entities are.
  const Layout& inspect(const Value& entity) {
    const Layout& layout = schema_facts.layout_of(entity);
    meter.doubt_if(layout.is_doubtful);
    return layout;
  }
};

}  // namespace stepdb::rules
