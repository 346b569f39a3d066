#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mapping/node.hpp"

namespace stepdb::pmi {

/// How many digits a drawing shows, as in 'NR2 1.3'.
struct NumberFormat {
  std::uint64_t before_point = 0;
  std::uint64_t decimals = 0;
};

/// Nothing for a text of another form.
std::optional<NumberFormat> number_format_of(std::string_view text);

/// A measure, with the unit that it names itself: a file's context often has another.
struct Quantity {
  double value = 0;  ///< Finite.
  mapping::Node measure;
  std::string unit;
  std::optional<double> size_of_unit;  ///< In millimetres or radians.
  bool is_angle = false;
  std::optional<std::uint64_t> decimals;
  std::vector<mapping::Node> qualifiers;

  /// Whether a type_qualifier calls it "maximum", "average" or the like.
  bool is_qualified(std::string_view name) const;
  /// The same in the unit of `other`; unchanged if the two cannot be compared.
  Quantity in_unit_of(const Quantity& other) const;
  /// The number that a drawing shows: an angle is in degrees.
  double shown() const;
  /// That number with the decimals that the file asks for, which are cut and not rounded; but one
  /// that they would hide is shown in full.
  std::string text() const;
};

inline std::optional<double> value_of(const std::optional<Quantity>& quantity) {
  return quantity ? std::optional(quantity->value) : std::nullopt;
}

/// Whether a number that is not 0 would read as 0.
bool is_hidden_by(double number, std::uint64_t decimals);

/// At most nine digits, with no exponent unless the number is extreme.
std::string plain_number(double number);

}  // namespace stepdb::pmi
