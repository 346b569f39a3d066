#include "rules/runtime/entities.hpp"

namespace stepdb::rules {
namespace {

/// Gives `target` each value of `source` that it has a slot for and still lacks.
void fill_from(Runtime& runtime, Cell& target, const Value& source) {
  const Layout& layout = runtime.inspect(source);
  for (std::size_t slot = 0; slot < layout.slots.size(); ++slot) {
    const express::Attribute* attribute = layout.slots[slot].attribute;
    if (attribute == nullptr || layout.slots[slot].is_derived) continue;
    const std::optional<std::size_t> place = target.layout->slot_of(*attribute);
    if (!place || target.items[*place].exists()) continue;
    target.items[*place] = slot_value(runtime, source, layout, slot);
    target.note(target.items[*place]);
  }
}

Value copy_as(Runtime& runtime, const Value& entity, const Layout& layout) {
  Value copy = blank_instance(runtime, layout);
  fill_from(runtime, copy.cell(), entity);
  return copy;
}

}  // namespace

Value blank_instance(Runtime& runtime, const Layout& layout) {
  Value instance = runtime.heap.make(Kind::constructed);
  instance.cell().layout = &layout;
  instance.cell().identity = runtime.heap.next_identity++;
  instance.cell().reserve(layout.slots.size());
  instance.cell().items.resize(layout.slots.size());
  return instance;
}

void set_slot(Runtime& runtime, Cell& instance, std::size_t slot, Value value) {
  convert(runtime, value, *instance.layout->slots[slot].shape);
  instance.note(value);
  instance.items[slot] = std::move(value);
}

Cell& own_attributes(Runtime& runtime, Value& entity) {
  if (entity.is(Kind::instance)) {
    entity =
        copy_as(runtime, entity, runtime.schema_facts.layout_of(runtime.inspect(entity).entities));
  }
  return runtime.heap.unshare(entity);
}

Value partial_instance(Runtime& runtime, const Value& entity, const express::Entity& part) {
  if (!entity.is_entity()) return {};
  return copy_as(runtime, entity, runtime.schema_facts.layout_of(part.lineage));
}

Value combine(Runtime& runtime, const Value& left, const Value& right) {
  if (!left.exists() || !right.exists()) return {};
  if (!left.is_entity() || !right.is_entity()) {
    fail("|| cannot join " + kind_name(left) + " and " + kind_name(right));
  }
  Value whole =
      copy_as(runtime, right,
              runtime.schema_facts.combination(runtime.inspect(left), runtime.inspect(right)));
  fill_from(runtime, whole.cell(), left);
  return whole;
}

Value type_of(Runtime& runtime, const Value& value) {
  const TypeKey key =
      value.is_entity() ? runtime.inspect(value).key : runtime.schema_facts.type_key(value);
  if (key >= runtime.type_sets.size()) runtime.type_sets.resize(key + 1);
  if (!runtime.type_sets[key].exists()) {
    Value names = runtime.heap.make(Kind::set);
    for (const std::string_view name : runtime.schema_facts.type_names(value)) {
      names.cell().append(Value::viewing(Kind::string, name));
    }
    runtime.type_sets[key] = std::move(names);
  }
  return runtime.type_sets[key];
}

}  // namespace stepdb::rules
