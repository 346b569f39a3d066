#pragma once

#include <span>

#include "rules/runtime/runtime.hpp"
#include "rules/values/conversion.hpp"

// Entity instances, stored and constructed.

namespace stepdb::rules {

inline Value slot_value(Runtime& runtime, const Value& entity, const Layout& layout,
                        std::size_t slot) {
  if (entity.has_cell()) return entity.cell().items[slot];
  return read(runtime, runtime.population.instances[entity.instance()].first_value[slot],
              *layout.slots[slot].shape);
}

/// A constructed instance whose values are all `?`.
Value blank_instance(Runtime& runtime, const Layout& layout);

/// Sets a value of a constructed instance that is not shared.
void set_slot(Runtime& runtime, Cell& instance, std::size_t slot, Value value);

/// Makes an instance's values its own, to be changed: a stored one becomes a constructed copy.
Cell& own_attributes(Runtime& runtime, Value& entity);

/// `entity \ part` as an operand of `||`: the values of that part and of its supertypes.
Value partial_instance(Runtime& runtime, const Value& entity, const express::Entity& part);

/// `||`.
Value combine(Runtime& runtime, const Value& left, const Value& right);

Value type_of(Runtime& runtime, const Value& value);

}  // namespace stepdb::rules
