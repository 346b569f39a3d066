#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "base/arena.hpp"

namespace stepdb::part21 {

/// An instance's place in its file, counting from 0.
using Index = std::uint32_t;

/// The target of a reference to a number that the file does not define.
constexpr Index dangling = std::numeric_limits<Index>::max();
/// The target of a reference to a number that the REFERENCE section declares.
constexpr Index external = dangling - 1;

/// Values nest no deeper than this, so code may recurse over them.
constexpr int max_nesting = 256;

enum class ValueKind : std::uint8_t {
  unset,        ///< $
  derived,      ///< *
  integer,      ///< 12
  real,         ///< 1.5, always finite
  string,       ///< text() is decoded, well-formed UTF-8
  enumeration,  ///< text() is in upper case, without the dots
  binary,       ///< text() is the upper-case digits between the quotes, the padding count first
  reference,    ///< #12
  list,         ///< (a, b)
  typed,        ///< LENGTH_MEASURE(1.5)
  verbatim,     ///< text() as written, where it is none of the above: NaN, @12, #CONSTANT
};

/// One parameter of a record. It owns nothing: text and items live in an Arena.
class Value {
 public:
  Value() = default;

  static Value of_derived() { return {ValueKind::derived, 0, {}}; }
  static Value of_integer(std::int64_t value) {
    return {ValueKind::integer, 0, {.integer = value}};
  }
  static Value of_real(double value) { return {ValueKind::real, 0, {.real = value}}; }
  /// A string, enumeration, binary or verbatim value.
  static Value of_text(ValueKind kind, std::string_view text) {
    return {kind, text.size(), {.text = text.data()}};
  }
  static Value of_reference(std::uint64_t number, Index target) {
    return {ValueKind::reference, target, {.number = number}};
  }
  static Value of_list(std::span<const Value> items) {
    return {ValueKind::list, items.size(), {.items = items.data()}};
  }
  static Value of_typed(std::string_view type_name, Value inner, Arena& arena) {
    const std::span<Value> pair = arena.allocate<Value>(2);
    pair[0] = of_text(ValueKind::string, type_name);
    pair[1] = inner;
    return {ValueKind::typed, 0, {.items = pair.data()}};
  }

  ValueKind kind() const { return kind_; }
  bool is(ValueKind kind) const { return kind_ == kind; }

  std::int64_t integer() const { return data_.integer; }
  double real() const { return data_.real; }
  std::string_view text() const { return {data_.text, size_}; }
  std::span<const Value> items() const { return {data_.items, size_}; }

  /// A reference's number in the file, which is below 2^63.
  std::uint64_t number() const { return data_.number; }
  /// The instance that a reference leads to, or `dangling` or `external`.
  Index target() const { return size_; }
  bool is_resolved() const { return kind_ == ValueKind::reference && size_ < external; }

  /// A typed value's name, in upper case, and what it wraps.
  std::string_view type_name() const { return data_.items[0].text(); }
  const Value& inner() const { return data_.items[1]; }

 private:
  union Data {
    std::int64_t integer;
    std::uint64_t number;
    double real;
    const char* text;
    const Value* items;
  };

  Value(ValueKind kind, std::size_t size, Data data)
      : kind_(kind), size_(static_cast<std::uint32_t>(size)), data_(data) {}

  ValueKind kind_ = ValueKind::unset;
  std::uint32_t size_ = 0;
  Data data_ = {};
};

/// Calls `visit` with every reference inside `value`, resolved or not, in written order.
template <typename Visit>
void for_each_reference(const Value& value, Visit&& visit) {
  if (value.is(ValueKind::reference)) {
    visit(value);
  } else if (value.is(ValueKind::list)) {
    for (const Value& item : value.items()) for_each_reference(item, visit);
  } else if (value.is(ValueKind::typed)) {
    for_each_reference(value.inner(), visit);
  }
}

}  // namespace stepdb::part21
