#include "rules/checks/domain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

namespace stepdb::rules {
namespace {

using express::TypeKind;
using part21::ValueKind;

std::int64_t array_size(std::int64_t first, std::int64_t last) {
  std::int64_t size = 0;
  const bool overflows =
      __builtin_sub_overflow(last, first, &size) || __builtin_add_overflow(size, 1, &size);
  return overflows ? std::numeric_limits<std::int64_t>::max() : size;
}

}  // namespace

bool has_form_of(const part21::Value& value, const express::Type& type) {
  switch (value.kind()) {
    case ValueKind::integer:
    case ValueKind::real:
      return type.kind == TypeKind::real || type.kind == TypeKind::number ||
             type.kind == TypeKind::integer;
    case ValueKind::string:
      return type.kind == TypeKind::string;
    case ValueKind::binary:
      return type.kind == TypeKind::binary;
    case ValueKind::enumeration:
      return type.kind == TypeKind::enumeration || type.kind == TypeKind::boolean ||
             type.kind == TypeKind::logical;
    case ValueKind::list:
      return express::is_aggregate(type.kind);
    case ValueKind::reference:
      return value.is_resolved() &&
             (type.kind == TypeKind::entity || type.kind == TypeKind::select);
    case ValueKind::typed:
      return type.kind == TypeKind::select;
    default:
      return false;
  }
}

bool holds(const express::Type& type, const mapping::InstanceType& instance_type) {
  const express::Type& base = express::underlying(type);
  if (base.kind == TypeKind::entity) return instance_type.is_a(*base.entity);
  return base.kind == TypeKind::select &&
         std::any_of(instance_type.entities.begin(), instance_type.entities.end(),
                     [&](const auto* each) { return base.defined->can_hold(*each); });
}

bool holds(const express::Type& type, const express::DefinedType& written) {
  const express::Type& base = express::underlying(type);
  for (const express::DefinedType* link = &written; link != nullptr; link = link->built_on()) {
    if (link == type.defined) return true;
  }
  return base.kind == TypeKind::select && base.defined->can_hold(written);
}

std::int64_t width_of(const part21::Value& value) {
  const std::string_view text = value.text();
  if (value.is(ValueKind::binary)) {
    return text.empty() ? 0 : 4 * (std::ssize(text) - 1) - (text.front() - '0');
  }
  return std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string Range::describe() const {
  if (!most) return fmt::format("at least {}", least);
  if (least == *most) return fmt::format("exactly {}", least);
  return least == 0 ? fmt::format("at most {}", *most) : fmt::format("{} to {}", least, *most);
}

Result<Range> range_of(const express::Type& type, Evaluator& evaluator, Index instance) {
  Result<Range> result;
  const auto value_of = [&](const express::Bound& bound) {
    if (bound.expression == nullptr) return bound.constant;
    Result<std::optional<std::int64_t>> computed = evaluator.bound(bound, instance);
    if (!computed.failure.empty()) result.failure = std::move(computed.failure);
    return computed.value;
  };
  if (type.kind == TypeKind::string || type.kind == TypeKind::binary) {
    const std::optional<std::int64_t> width = value_of(type.width);
    result.value = {type.is_fixed ? width.value_or(0) : 0, width};
  } else if (express::is_aggregate(type.kind)) {
    const std::optional<std::int64_t> lower = value_of(type.lower);
    const std::optional<std::int64_t> upper = value_of(type.upper);
    if (type.kind != TypeKind::array) {
      result.value = {lower.value_or(0), upper};
    } else if (lower && upper) {
      result.value = {array_size(*lower, *upper), array_size(*lower, *upper)};
    }
  } else {
    result.value = {1, 1};
  }
  return result;
}

}  // namespace stepdb::rules
