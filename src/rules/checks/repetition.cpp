#include "rules/checks/repetition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "part21/writer.hpp"

namespace stepdb::rules {
namespace {

using express::TypeKind;
using part21::Value;
using part21::ValueKind;

/// Equal for equal values: 1 and 1.0, or two sets in different orders. A(1.) and B(1.) differ.
std::string spelling(const express::Schema& schema, const Value& value,
                     const express::Type& declared) {
  const express::Type& type = express::underlying(declared);
  if (value.is(ValueKind::typed)) {
    const express::DefinedType* chosen = schema.find_type(value.type_name());
    return fmt::format("{}({})", value.type_name(),
                       spelling(schema, value.inner(), chosen != nullptr ? *chosen->type : type));
  }
  if (value.is(ValueKind::list)) {
    std::vector<std::string> items;
    for (const Value& item : value.items()) {
      items.push_back(spelling(schema, item, type.element != nullptr ? *type.element : type));
    }
    if (type.kind == TypeKind::set || type.kind == TypeKind::bag) {
      std::sort(items.begin(), items.end());
    }
    return '(' + join(items, ",") + ')';
  }
  const bool is_whole = value.is(ValueKind::real) && std::trunc(value.real()) == value.real() &&
                        std::abs(value.real()) < 0x1p63;
  std::string text;
  part21::write_value(
      text, is_whole ? Value::of_integer(static_cast<std::int64_t>(value.real())) : value);
  return text;
}

template <typename KeyOf>
const Value* first_repeated_key(std::span<const Value> elements, KeyOf key_of) {
  std::vector<std::pair<decltype(key_of(Value{})), const Value*>> keyed;
  keyed.reserve(elements.size());
  for (const Value& element : elements) {
    if (!element.is(ValueKind::unset)) keyed.emplace_back(key_of(element), &element);
  }
  std::sort(keyed.begin(), keyed.end());
  const Value* first = nullptr;
  for (std::size_t i = 1; i < keyed.size(); ++i) {
    if (keyed[i].first != keyed[i - 1].first) continue;
    if (first == nullptr || keyed[i].second < first) first = keyed[i].second;
  }
  return first;
}

}  // namespace

const Value* first_repetition(const express::Schema& schema, std::span<const Value> elements,
                              const express::Type& element_type) {
  if (elements.size() < 2) return nullptr;
  const auto is_reference = [](const Value& each) { return each.is(ValueKind::reference); };
  if (std::all_of(elements.begin(), elements.end(), is_reference)) {
    return first_repeated_key(elements, [](const Value& each) { return each.number(); });
  }
  return first_repeated_key(
      elements, [&](const Value& each) { return spelling(schema, each, element_type); });
}

}  // namespace stepdb::rules
