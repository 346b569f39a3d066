#include "rules/values/assignment.hpp"

#include "rules/runtime/entities.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

using express::ExpressionKind;

/// Goes on with the qualifiers after the first, which led to this item.
void assign_item(Runtime& runtime, Cell& cell, std::size_t place, const Shape& shape,
                 std::span<const Qualifier> qualifiers, Value part) {
  if (qualifiers.size() == 1) convert(runtime, part, shape);
  assign_part(runtime, cell.items[place], qualifiers.subspan(1), std::move(part));
  cell.note(cell.items[place]);
}

void assign_attribute(Runtime& runtime, Value& entity, std::span<const Qualifier> qualifiers,
                      Value part) {
  const express::Expression& syntax = *qualifiers.front().syntax;
  if (entity.is_entity()) {
    Cell& cell = own_attributes(runtime, entity);
    const express::Attribute* attribute = cell.layout->find(syntax.attribute, syntax.symbol);
    if (const auto slot = attribute ? cell.layout->slot_of(*attribute) : std::nullopt) {
      assign_item(runtime, cell, *slot, *cell.layout->slots[*slot].shape, qualifiers,
                  std::move(part));
      return;
    }
  }
  fail(kind_name(entity) + " has no explicit attribute " + std::string(syntax.text) + " to assign");
}

/// Published functions fill a list by assigning just past its end.
bool is_next_index(const Value& aggregate, std::int64_t index) {
  return !aggregate.is(Kind::array) && index == static_cast<std::int64_t>(aggregate.size()) + 1;
}

void assign_element(Runtime& runtime, Value& aggregate, std::span<const Qualifier> qualifiers,
                    Value part) {
  const std::optional<std::int64_t> index = to_integer(qualifiers.front().first);
  Cell& cell = own_elements(runtime, aggregate);
  cell.index.reset();
  if (index && is_next_index(aggregate, *index)) cell.append({});
  const auto place = index ? place_of(runtime, aggregate, *index) : std::nullopt;
  if (!place) fail("an assignment's index is outside the aggregate");
  assign_item(runtime, cell, *place, *runtime.schema_facts.shape(aggregate.shape()).element,
              qualifiers, std::move(part));
}

void assign_characters(Runtime& runtime, Value& text, const Qualifier& range, const Value& part) {
  if (!part.exists()) {
    text = {};
    return;
  }
  if (!text.is_text() || part.kind() != text.kind()) {
    fail("cannot assign " + kind_name(part) + " to a part of " + kind_name(text));
  }
  const std::int64_t first = to_integer(range.first).value_or(0);
  const std::int64_t last =
      range.syntax->kind == ExpressionKind::slice ? to_integer(range.last).value_or(0) : first;
  const std::optional<std::string_view> old = substring(text.text(), first, last);
  if (!old) fail("an assignment's index is outside the string");
  std::string changed(text.text());
  changed.replace(static_cast<std::size_t>(old->data() - text.text().data()), old->size(),
                  part.text());
  runtime.meter.spend(changed.size());
  text = runtime.heap.make_text(text.kind(), changed);
}

}  // namespace

void assign_part(Runtime& runtime, Value& whole, std::span<const Qualifier> qualifiers,
                 Value part) {
  if (qualifiers.empty()) {
    whole = std::move(part);
    return;
  }
  if (!whole.exists()) return;
  const ExpressionKind kind = qualifiers.front().syntax->kind;
  if (kind == ExpressionKind::attribute) {
    assign_attribute(runtime, whole, qualifiers, std::move(part));
  } else if (kind == ExpressionKind::index && whole.is_aggregate()) {
    assign_element(runtime, whole, qualifiers, std::move(part));
  } else {
    assign_characters(runtime, whole, qualifiers.front(), part);
  }
}

}  // namespace stepdb::rules
