#pragma once

#include "rules/runtime/runtime.hpp"
#include "rules/values/conversion.hpp"

// The operations on aggregates. All of them tell elements apart by instance equality.

namespace stepdb::rules {

/// An aggregate's element, counting from 0.
inline Value element_at(Runtime& runtime, const Value& aggregate, std::size_t place) {
  switch (aggregate.storage()) {
    case Storage::cell:
      return aggregate.cell().items[place];
    case Storage::indexes:
      return Value::of_instance(aggregate.indexes()[place]);
    default:
      return read(runtime, aggregate.stored()[place],
                  *runtime.schema_facts.shape(aggregate.shape()).element);
  }
}

/// An aggregate with no elements, which takes no memory.
inline Value empty_aggregate(Kind kind) {
  return Value::viewing(kind, std::span<const Index>());
}

/// The instances must differ from each other.
Value set_of_instances(Runtime& runtime, std::span<const Index> instances);

/// LOINDEX.
std::int64_t first_index(Runtime& runtime, const Value& aggregate);
void set_first_index(Runtime& runtime, Value& aggregate, std::int64_t first);
/// The place that an index means; nothing if it is out of range.
std::optional<std::size_t> place_of(Runtime& runtime, const Value& aggregate, std::int64_t index);

/// Appends `?` until the aggregate has an element at `index`.
void fill_up_to(Runtime& runtime, Value& aggregate, std::int64_t index);

/// Makes an aggregate's elements its own, to be changed. Any change but append() must drop the
/// cell's index.
Cell& own_elements(Runtime& runtime, Value& aggregate);

/// IN.
Logical contains(Runtime& runtime, const Value& aggregate, const Value& element);
/// The first of each group of equal elements.
Value to_set(Runtime& runtime, const Value& aggregate);

/// `+`, `-` and `*`, where neither operand is `?` and at least one is an aggregate.
Value unite(Runtime& runtime, Value left, const Value& right);
Value difference(Runtime& runtime, const Value& left, const Value& right);
Value intersection(Runtime& runtime, const Value& left, const Value& right);
/// `<=` of two aggregates.
bool is_subset(Runtime& runtime, const Value& part, const Value& whole);

}  // namespace stepdb::rules
