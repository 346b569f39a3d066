#pragma once

#include <cstdint>
#include <string_view>

namespace stepdb::mapping {

/// What one column of one row holds. It does not own its text.
class SqlValue {
 public:
  enum class Kind : std::uint8_t { null, integer, real, text };

  SqlValue() = default;

  static SqlValue of_integer(std::int64_t value) { return {Kind::integer, 0, {.integer = value}}; }
  static SqlValue of_real(double value) { return {Kind::real, 0, {.real = value}}; }
  static SqlValue of_text(std::string_view text) {
    // To SQLite, a null pointer is NULL and not the empty string.
    return {Kind::text, text.size(), {.text = text.empty() ? "" : text.data()}};
  }

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }

  std::int64_t integer() const { return data_.integer; }
  double real() const { return data_.real; }
  std::string_view text() const { return {data_.text, size_}; }

  /// Reals are compared bit by bit.
  bool operator==(const SqlValue& other) const;

 private:
  union Data {
    std::int64_t integer;
    double real;
    const char* text;
  };

  SqlValue(Kind kind, std::size_t size, Data data)
      : kind_(kind), size_(static_cast<std::uint32_t>(size)), data_(data) {}

  Kind kind_ = Kind::null;
  std::uint32_t size_ = 0;
  Data data_ = {};
};

/// An attribute's column, and its type column if it has one.
struct StoredValue {
  SqlValue value;
  SqlValue type_name;
};

}  // namespace stepdb::mapping
