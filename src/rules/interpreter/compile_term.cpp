#include "rules/interpreter/compiler.hpp"
#include "rules/interpreter/conformance.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/entities.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/runtime/references.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

using express::Builtin;
using express::ExpressionKind;
using express::Operator;
using express::TypeKind;

Term constant_term(Value value) {
  return [value = std::move(value)](Frame&) { return value; };
}

Term slot_term(std::uint32_t slot) {
  return [slot](Frame& frame) { return frame.slots[slot]; };
}

Value literal_value(Runtime& runtime, const express::Expression& literal) {
  switch (literal.kind) {
    case ExpressionKind::integer:
      return Value::of_integer(literal.integer);
    case ExpressionKind::real:
      return Value::of_real(literal.real);
    case ExpressionKind::logical:
      return Value::of_logical(literal.logical);
    case ExpressionKind::string:
      return Value::viewing(Kind::string, literal.text);
    case ExpressionKind::binary:
      return Value::viewing(Kind::binary, literal.text);
    case ExpressionKind::enumeration: {
      Value item = Value::viewing(Kind::enumeration, literal.text);
      item.set_shape(runtime.schema_facts.shape_of(*literal.defined).id);
      return item;
    }
    case ExpressionKind::aggregate: {
      if (literal.operands.empty()) return empty_aggregate(Kind::initializer);
      Value elements = runtime.heap.make(Kind::initializer);
      for (const express::Expression* element : literal.operands) {
        elements.cell().append(literal_value(runtime, *element));
      }
      return elements;
    }
    default:
      return {};
  }
}

Term numbered_instance(const mapping::Population& population, std::int64_t number) {
  const Index index = population.numbers.find(static_cast<std::uint64_t>(number));
  if (index < part21::external) return constant_term(Value::of_instance(index));
  return failing<Value>("the model has no instance #" + std::to_string(number));
}

Term extent_term(const express::Entity& entity) {
  return [&entity](Frame& frame) {
    ModelFacts& model_facts = frame.runtime.context.model_facts();
    // An instance that the core does not know might be of any entity.
    frame.runtime.meter.doubt_if(model_facts.has_unknown_instance());
    return Value::viewing(Kind::set, model_facts.extent(entity));
  };
}

/// `object\entity`.
Value as_member_of(Runtime& runtime, Value object, const express::Entity& entity) {
  if (!object.is_entity()) return {};
  const Layout& layout = runtime.schema_facts.layout_of(object);
  if (layout.is_a(entity)) return object;
  runtime.meter.doubt_if(layout.is_doubtful);
  return {};
}

/// The attributes that a constructor takes, in order.
std::vector<const express::Attribute*> constructor_attributes(const express::Expression& call) {
  const auto first_declared = [](std::span<const express::Entity* const> entities) {
    std::vector<const express::Attribute*> found;
    for (const express::Entity* entity : entities) {
      for (const express::Attribute* attribute : entity->attributes) {
        if (attribute->kind == express::AttributeKind::explicit_ &&
            attribute->original == attribute) {
          found.push_back(attribute);
        }
      }
    }
    return found;
  };
  std::vector<const express::Attribute*> own = first_declared({&call.entity, 1});
  return own.size() == call.operands.size() ? own : first_declared(call.entity->lineage);
}

}  // namespace

Term Compiler::term(const Expression& expression) {
  const Nesting nesting(*this);
  if (const auto found = substitutes_.find(&expression); found != substitutes_.end()) {
    return slot_term(found->second);
  }
  if (is_literal(expression)) return constant_term(literal_value(runtime_, expression));
  if (Term kept = hoisted(expression)) return kept;
  if (!is_test(expression)) return plain_term(expression);
  return
      [condition = test(expression)](Frame& frame) { return Value::of_logical(condition(frame)); };
}

Term Compiler::converted(const Expression* expression, const express::Type& type, Fills fills) {
  if (expression == nullptr) return failing<Value>("the schema was compiled without its rules");
  const Nesting nesting(*this);
  return [given = term(*expression), convert = conversion(&type, fills)](Frame& frame) {
    Value value = given(frame);
    convert(frame, value);
    return value;
  };
}

Conversion Compiler::conversion(const express::Type* type, Fills fills) {
  if (type == nullptr) return {};
  std::vector<Term> first_indexes;
  bool is_in_frame = algorithm_ != nullptr;
  const express::Type* level = type;
  for (std::size_t depth = 0; level != nullptr && depth < express::max_nesting; ++depth) {
    is_in_frame = is_in_frame && level->kind != TypeKind::defined;
    level = &express::underlying(*level);
    if (level->kind == TypeKind::array && level->lower.expression != nullptr) {
      first_indexes.resize(depth);
      first_indexes.push_back(bound(level->lower, is_in_frame));
    }
    level = level->element;
  }
  const express::Type& outermost = express::underlying(*type);
  Term last_index;
  if (fills == Fills::arrays && outermost.kind == TypeKind::array) {
    last_index = bound(outermost.upper, type == &outermost);
  }
  return {runtime_.schema_facts.shape_of(*type), std::move(first_indexes), std::move(last_index)};
}

Term Compiler::bound(const express::Bound& bound, bool is_in_frame) {
  if (bound.expression == nullptr) {
    return constant_term(bound.constant ? Value::of_integer(*bound.constant) : Value());
  }
  if (is_in_frame) return term(*bound.expression);
  return [&program = program_, &bound](Frame& frame) {
    return program.code(*bound.expression, bound.frame_size).run(frame.runtime, frame.self);
  };
}

std::vector<Term> Compiler::terms(std::span<const Expression* const> expressions) {
  std::vector<Term> all;
  for (const Expression* expression : expressions) all.push_back(term(*expression));
  return all;
}

Term Compiler::plain_term(const Expression& expression) {
  switch (expression.kind) {
    case ExpressionKind::instance:
      return numbered_instance(runtime_.population, expression.integer);
    case ExpressionKind::self:
      return [](Frame& frame) { return frame.self; };
    case ExpressionKind::variable:
    case ExpressionKind::outer_variable:
      return variable(expression);
    case ExpressionKind::constant:
      return [&program = program_, &constant = *expression.constant](Frame&) {
        return program.constant(constant);
      };
    case ExpressionKind::extent:
      return extent_term(*expression.entity);
    case ExpressionKind::attribute:
      return attribute(expression);
    case ExpressionKind::group:
    case ExpressionKind::index:
    case ExpressionKind::slice:
      return qualified(expression);
    case ExpressionKind::unary:
    case ExpressionKind::operation:
      return operation(expression);
    case ExpressionKind::aggregate:
      return initializer(expression);
    case ExpressionKind::query:
      return selection(expression);
    case ExpressionKind::builtin:
      return builtin(expression);
    case ExpressionKind::call:
      return call(expression);
    case ExpressionKind::constructor:
      return constructor(expression);
    case ExpressionKind::conformance:
      return conformance_term(program_, expression);
    default:
      return failing<Value>("its text has a flaw: " + std::string(expression.text));
  }
}

Term Compiler::variable(const Expression& expression) {
  const express::Variable& named = *expression.variable;
  if (const auto alias = aliases_.find(&named); alias != aliases_.end())
    return term(*alias->second);
  if (expression.kind == ExpressionKind::variable) return slot_term(named.slot);
  return [&owner = program_.routine(*named.owner), slot = named.slot](Frame&) {
    return owner.newest_slots()[slot];
  };
}

Term Compiler::attribute(const Expression& expression) {
  const Expression* object = &expression.operand(0);
  const express::Entity* group = nullptr;
  if (object->kind == ExpressionKind::group && !substitutes_.contains(object)) {
    group = object->entity;
    object = &object->operand(0);
  }
  AttributeReader reader(program_, expression.attribute, expression.symbol, group);
  if (object->kind == ExpressionKind::self) {
    return [reader](Frame& frame) mutable { return reader(frame.self); };
  }
  return [reader, given = term(*object)](Frame& frame) mutable { return reader(given(frame)); };
}

Term Compiler::qualified(const Expression& expression) {
  Term object = term(expression.operand(0));
  if (expression.kind == ExpressionKind::group) {
    return [object = std::move(object), &entity = *expression.entity](Frame& frame) {
      return as_member_of(frame.runtime, object(frame), entity);
    };
  }
  Term first = term(expression.operand(1));
  if (expression.kind == ExpressionKind::index) {
    return [object = std::move(object), index = std::move(first)](Frame& frame) {
      const Value whole = object(frame);
      return indexed(frame.runtime, whole, index(frame));
    };
  }
  return [object = std::move(object), first = std::move(first),
          last = term(expression.operand(2))](Frame& frame) {
    const Value whole = object(frame);
    const Value from = first(frame);
    return sliced(frame.runtime, whole, from, last(frame));
  };
}

Term Compiler::operation(const Expression& expression) {
  const Operator op = expression.op;
  if (op == Operator::identity) return term(expression.operand(0));
  if (op == Operator::negate) {
    return [number = term(expression.operand(0))](Frame& frame) { return negative(number(frame)); };
  }
  if (op == Operator::combine) {
    return [left = combined_operand(expression.operand(0)),
            right = combined_operand(expression.operand(1))](Frame& frame) {
      const Value first = left(frame);
      return combine(frame.runtime, first, right(frame));
    };
  }
  return
      [op, left = term(expression.operand(0)), right = term(expression.operand(1))](Frame& frame) {
        Value first = left(frame);
        const Value second = right(frame);
        return calculate(frame.runtime, op, std::move(first), second);
      };
}

Term Compiler::combined_operand(const Expression& expression) {
  if (expression.kind != ExpressionKind::group) return term(expression);
  const Nesting nesting(*this);
  return [whole = term(expression), &part = *expression.entity](Frame& frame) {
    return partial_instance(frame.runtime, whole(frame), part);
  };
}

Term Compiler::initializer(const Expression& expression) {
  struct Element {
    Term value;
    Term count;
  };
  std::vector<Element> elements;
  for (const Expression* element : expression.operands) {
    if (element->kind == ExpressionKind::repetition) {
      elements.push_back({term(element->operand(0)), term(element->operand(1))});
    } else {
      elements.push_back({term(*element), {}});
    }
  }
  return [elements = std::move(elements)](Frame& frame) {
    Value aggregate = frame.runtime.heap.make(Kind::initializer);
    for (const Element& element : elements) {
      const Value value = element.value(frame);
      const std::optional<std::int64_t> count =
          element.count ? to_integer(element.count(frame)) : 1;
      if (!count) return Value();
      if (*count < 0) fail("an element is repeated a negative number of times");
      if (element.count) frame.runtime.meter.spend(static_cast<std::uint64_t>(*count));
      for (std::int64_t copy = 0; copy < *count; ++copy) aggregate.cell().append(value);
    }
    return aggregate;
  };
}

Term Compiler::builtin(const Expression& expression) {
  if (Term declared = declared_bound(expression)) return declared;
  Term first = term(expression.operand(0));
  if (expression.operands.size() == 1) {
    return [function = unary_function(expression.builtin), first = std::move(first)](Frame& frame) {
      return function(frame.runtime, first(frame));
    };
  }
  const Expression& second = expression.operand(1);
  if (expression.builtin == Builtin::usedin && second.kind == ExpressionKind::string) {
    if (second.text.empty()) {
      return [first = std::move(first)](Frame& frame) {
        return all_users(frame.runtime, first(frame));
      };
    }
    return [first = std::move(first), role = find_role(runtime_, second.text)](Frame& frame) {
      return users_in_role(frame.runtime, first(frame), role);
    };
  }
  return [function = binary_function(expression.builtin), first = std::move(first),
          last = term(second)](Frame& frame) {
    const Value argument = first(frame);
    return function(frame.runtime, argument, last(frame));
  };
}

/// HIBOUND or LOBOUND of a variable or an attribute whose declaration computes that bound, which
/// the value does not carry.
Term Compiler::declared_bound(const Expression& expression) {
  const auto asks_for_bound = [](const Expression& part) {
    return is_builtin(part, Builtin::hibound) || is_builtin(part, Builtin::lobound);
  };
  if (!asks_for_bound(expression)) return {};
  const bool is_upper = expression.builtin == Builtin::hibound;
  const Expression& named = expression.operand(0);
  const bool is_attribute = named.kind == ExpressionKind::attribute && named.attribute != nullptr;
  const express::Type* type = is_attribute ? named.attribute->type : nullptr;
  if (named.kind == ExpressionKind::variable) type = named.variable->type;
  if (type == nullptr) return {};
  const express::Bound& limit =
      is_upper ? express::underlying(*type).upper : express::underlying(*type).lower;
  // A bound that is written in terms of a bound might lead back here.
  if (limit.expression == nullptr || has_part(*limit.expression, asks_for_bound)) return {};
  if (!is_attribute) return bound(limit, type->kind != TypeKind::defined);
  return [object = term(named.operand(0)), computed = bound(limit, false)](Frame& frame) {
    const Value self = object(frame);
    Frame inner{frame.runtime, frame.slots, self};
    return computed(inner);
  };
}

Term Compiler::call(const Expression& expression) {
  return [&routine = program_.routine(*expression.algorithm),
          arguments = terms(expression.operands)](Frame& frame) {
    const Slots slots(frame.runtime, routine.frame_size());
    for (std::size_t place = 0; place < arguments.size(); ++place) {
      slots.values()[place] = arguments[place](frame);
    }
    return routine.call(slots.values());
  };
}

Term Compiler::constructor(const Expression& expression) {
  const Layout& layout = runtime_.schema_facts.layout_of(expression.entity->lineage);
  std::vector<std::size_t> slots;
  for (const express::Attribute* attribute : constructor_attributes(expression)) {
    slots.push_back(layout.slot_of(*attribute).value_or(0));
  }
  return [&layout, slots, arguments = terms(expression.operands)](Frame& frame) {
    Value instance = blank_instance(frame.runtime, layout);
    for (std::size_t place = 0; place < slots.size(); ++place) {
      set_slot(frame.runtime, instance.cell(), slots[place], arguments[place](frame));
    }
    return instance;
  };
}

}  // namespace stepdb::rules
