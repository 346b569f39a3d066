// Whether a computed value is of a declared type. A stored value gets the same questions from
// mapping::check_fit() and ValueChecker, which also judge how the file spells it.

#include "rules/interpreter/conformance.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

using express::DefinedType;
using express::TypeKind;

/// The depth that one level of a type counts for.
constexpr std::uint32_t conformance_levels = 3;

class Conformance {
 public:
  /// `conditions` are those of the rules to apply, sorted by address.
  Conformance(Program& program, const Value& owner,
              std::span<const express::Expression* const> conditions)
      : program_(program), runtime_(program.runtime()), owner_(owner), conditions_(conditions) {}

  Logical of(const Value& value, const express::Type& type) {
    std::set<const DefinedType*> tried_selects;
    return value.exists() ? of(value, type, tried_selects) : Logical::true_;
  }

 private:
  Logical of(const Value& value, const express::Type& type,
             std::set<const DefinedType*>& tried_selects) {
    const Descent descent(runtime_.meter, conformance_levels);
    runtime_.meter.spend();
    const express::Type& base = express::underlying(type);
    const Logical result = base.kind == TypeKind::select
                               ? of_select(value, *base.defined, tried_selects)
                               : of_base(value, base);
    if (result == Logical::false_ || type.kind != TypeKind::defined) return result;
    return std::min(result, of_rules(value, *type.defined));
  }

  Logical of_base(const Value& value, const express::Type& type) {
    switch (type.kind) {
      case TypeKind::integer:
        // `/` gives a REAL even where it leaves no remainder.
        return logical_of(value.is_number() && std::trunc(value.real()) == value.real());
      case TypeKind::real:
      case TypeKind::number:
        return logical_of(value.is_number());
      case TypeKind::boolean:
        // A comparison with `?` makes a BOOLEAN UNKNOWN, which says no more than `?` would.
      case TypeKind::logical:
        return logical_of(value.is(Kind::logical));
      case TypeKind::string:
        return value.is(Kind::string) ? of_width(value, type) : Logical::false_;
      case TypeKind::binary:
        return value.is(Kind::binary) ? of_width(value, type) : Logical::false_;
      case TypeKind::enumeration:
        if (!value.is(Kind::enumeration)) return Logical::false_;
        if (type.defined->place_of(value.text())) return Logical::true_;
        return is_open(*type.defined) ? Logical::unknown : Logical::false_;
      case TypeKind::entity:
        return value.is_entity() ? of_entity(value, *type.entity) : Logical::false_;
      case TypeKind::generic_entity:
        return logical_of(value.is_entity());
      case TypeKind::generic:
        return Logical::true_;
      default:
        return value.is_aggregate() ? of_aggregate(value, type) : Logical::false_;
    }
  }

  /// The core lists only some of what a protocol puts in its extensible types.
  bool is_open(const DefinedType& type) const {
    return runtime_.is_partial && (type.is_extensible || type.is_open);
  }

  Logical of_entity(const Value& value, const express::Entity& entity) {
    if (runtime_.schema_facts.layout_of(value).is_a(entity)) return Logical::true_;
    const bool is_known =
        value.has_cell() || runtime_.population.instances[value.instance()].type->is_known();
    return is_known ? Logical::false_ : Logical::unknown;
  }

  Logical of_select(const Value& value, const DefinedType& select,
                    std::set<const DefinedType*>& tried_selects) {
    if (!tried_selects.insert(&select).second) return Logical::false_;
    // A value that has one of the select's types is not let off as a value of another.
    const Shape& own = runtime_.schema_facts.shape(value.shape());
    const bool has_type = own.defined != nullptr && select.can_hold(*own.defined);
    Logical result = is_open(select) && !has_type ? Logical::unknown : Logical::false_;
    for (const express::Type* member : select.members) {
      const bool is_nested = express::underlying(*member).kind == TypeKind::select;
      if (has_type &&
          !(is_nested ? express::underlying(*member).defined->can_hold(*own.defined)
                      : member->defined != nullptr && own.is_built_on(*member->defined))) {
        continue;
      }
      result = std::max(result, of(value, *member, tried_selects));
      if (result == Logical::true_) break;
    }
    return result;
  }

  std::optional<std::int64_t> value_of(const express::Bound& bound) {
    if (bound.expression == nullptr) return bound.constant;
    return to_integer(program_.code(*bound.expression, bound.frame_size).run(runtime_, owner_));
  }

  Logical of_width(const Value& text, const express::Type& type) {
    const std::optional<std::int64_t> width = value_of(type.width);
    if (!width) return Logical::true_;
    const auto count = static_cast<std::int64_t>(character_count(text.text()));
    return logical_of(type.is_fixed ? count == *width : count <= *width);
  }

  bool has_allowed_size(const Value& aggregate, const express::Type& type) {
    const std::optional<std::int64_t> lower = value_of(type.lower);
    const std::optional<std::int64_t> upper = value_of(type.upper);
    const auto size = static_cast<std::int64_t>(aggregate.size());
    if (type.kind != TypeKind::array)
      return size >= lower.value_or(0) && size <= upper.value_or(size);
    std::int64_t span = 0;
    return !lower || !upper || (!__builtin_sub_overflow(*upper, *lower, &span) && span == size - 1);
  }

  Logical of_aggregate(const Value& aggregate, const express::Type& type) {
    if (!has_allowed_size(aggregate, type)) return Logical::false_;
    if (type.has_unique_elements && to_set(runtime_, aggregate).size() != aggregate.size()) {
      return Logical::false_;
    }
    Logical result = Logical::true_;
    for (std::size_t place = 0; place < aggregate.size() && result != Logical::false_; ++place) {
      result = std::min(result, of(element_at(runtime_, aggregate, place), *type.element));
    }
    return result;
  }

  Logical of_rules(Value value, const DefinedType& type) {
    if (conditions_.empty()) return Logical::true_;
    convert(runtime_, value, runtime_.schema_facts.shape_of(type));
    Logical result = Logical::true_;
    for (const DefinedType* link = &type; link != nullptr; link = link->built_on()) {
      for (const express::WhereRule& rule : link->where_rules) {
        if (!std::ranges::binary_search(conditions_, rule.condition.expression)) continue;
        result = std::min(result, to_logical(program_.code(rule.condition).run(runtime_, value)));
      }
    }
    return result;
  }

  Program& program_;
  Runtime& runtime_;
  const Value& owner_;
  std::span<const express::Expression* const> conditions_;
};

}  // namespace

Term conformance_term(Program& program, const express::Expression& conformance) {
  const express::Attribute& attribute = *conformance.attribute;
  std::vector conditions(conformance.operands.begin(), conformance.operands.end());
  std::ranges::sort(conditions);
  return [&program, &attribute, conditions = std::move(conditions),
          reader = AttributeReader(program, &attribute, attribute.symbol)](Frame& frame) mutable {
    return Value::of_logical(
        Conformance(program, frame.self, conditions).of(reader(frame.self), *attribute.type));
  };
}

}  // namespace stepdb::rules
