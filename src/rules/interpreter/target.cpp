#include "rules/interpreter/target.hpp"

#include "rules/runtime/entities.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {

std::vector<Qualifier> Target::locate(Frame& frame) const {
  std::vector<Qualifier> qualifiers;
  qualifiers.reserve(steps.size());
  for (const Step& step : steps) {
    qualifiers.push_back({step.syntax, step.first ? step.first(frame) : Value(),
                          step.last ? step.last(frame) : Value()});
  }
  return qualifiers;
}

void Target::assign(Frame& frame, std::span<const Qualifier> qualifiers, Value value) const {
  Value& assigned = whole(frame);
  if (qualifiers.empty() && owner == nullptr) {
    conversion(frame, value);
  } else if (qualifiers.empty()) {
    // The bounds of its type are written in terms of its owner's variables.
    if (variable->type != nullptr) {
      convert(frame.runtime, value, frame.runtime.schema_facts.shape_of(*variable->type));
    }
  } else if (!assigned.exists()) {
    assigned = blank(frame, qualifiers.front());
  }
  assign_part(frame.runtime, assigned, qualifiers, std::move(value));
}

/// What a variable that is still `?` becomes when a part of it is assigned.
Value Target::blank(Frame& frame, const Qualifier& first) const {
  if (variable->type == nullptr) return {};
  Runtime& runtime = frame.runtime;
  const Shape& shape = runtime.schema_facts.shape_of(*variable->type);
  if (shape.kind == express::TypeKind::entity) {
    return blank_instance(runtime, runtime.schema_facts.layout_of(shape.type->entity->lineage));
  }
  if (shape.kind != express::TypeKind::list && shape.kind != express::TypeKind::array) return {};
  Value aggregate = empty_aggregate(Kind::list);
  conversion(frame, aggregate);
  if (aggregate.is(Kind::list)) fill_up_to(runtime, aggregate, to_integer(first.first).value_or(0));
  return aggregate;
}

}  // namespace stepdb::rules
