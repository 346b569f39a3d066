#include "part21/scanning/numbers.hpp"

#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/text.hpp"

namespace stepdb::part21 {
namespace {

constexpr std::array<double, 23> powers_of_ten = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

constexpr bool is_sign(char c) {
  return c == '-' || c == '+';
}

template <typename Number>
std::optional<Number> convert(const char* first, const char* last) {
  Number number = 0;
  const auto result = std::from_chars(first + (*first == '+' ? 1 : 0), last, number);
  return result.ec == std::errc() && result.ptr == last ? std::optional(number) : std::nullopt;
}

}  // namespace

std::optional<std::uint64_t> instance_number(std::string_view digits) {
  const auto number = parse_unsigned(digits);
  return number && *number <= INT64_MAX ? number : std::nullopt;
}

Value take_number(char*& at) {
  char* const first = at;
  char* const digits = first + (is_sign(*first) ? 1 : 0);
  std::uint64_t mantissa = 0;
  char* const point = add_digits(digits, mantissa);
  if (point == digits) return {};
  if (*point != '.') {
    const auto integer = convert<std::int64_t>(first, point);
    if (!integer) return {};
    at = point;
    return Value::of_integer(*integer);
  }

  char* const fraction_end = add_digits(point + 1, mantissa);
  char* end = fraction_end;
  std::int64_t scale = point + 1 - fraction_end;  // The power of ten that `mantissa` is counted in.
  if (*end == 'E') {
    char* const exponent_digits = end + (is_sign(end[1]) ? 2 : 1);
    std::uint64_t exponent = 0;
    end = add_digits(exponent_digits, exponent);
    if (end == exponent_digits) return {};
    const auto bounded = static_cast<std::int64_t>(end - exponent_digits <= 4 ? exponent : 9999);
    scale += fraction_end[1] == '-' ? -bounded : bounded;
  }
  if (static_cast<std::size_t>(end - first) > longest_word) return {};
  const bool is_exact = fraction_end - digits <= 20 && mantissa <= std::uint64_t{1} << 53 &&
                        std::abs(scale) < std::ssize(powers_of_ten);
  if (!is_exact) {
    const auto real = convert<double>(first, end);
    if (!real) return {};
    at = end;
    return Value::of_real(*real);
  }
  // Both operands are exact doubles, so the one rounding gives the nearest double.
  const auto whole = static_cast<double>(static_cast<std::int64_t>(mantissa));
  const double magnitude = scale > 0 ? whole * powers_of_ten[scale] : whole / powers_of_ten[-scale];
  at = end;
  return Value::of_real(*first == '-' ? -magnitude : magnitude);
}

std::optional<Value> loose_number(std::string_view word) {
  constexpr std::string_view minus_sign = "\u2212";
  std::string text(word);
  for (std::size_t at = 0; (at = text.find(minus_sign, at)) != std::string::npos;) {
    text.replace(at, minus_sign.size(), "-");
  }

  std::string spelling;
  const char* at = text.c_str();
  const auto take_sign = [&] {
    if (is_sign(*at)) spelling += *at++;
    at = skip_blanks(at);
  };
  const auto take_digits = [&] {
    const char* const first = at;
    at = skip(at, is_digit);
    spelling.append(first, at);
    return at != first;
  };
  take_sign();
  bool has_digits = take_digits();
  const bool has_point = *at == '.';
  if (has_point) {
    spelling += *at++;
    has_digits |= take_digits();
  }
  if (!has_digits) return std::nullopt;

  // Fortran leaves the letter out of an exponent of three digits.
  constexpr ByteSet is_exponent_letter("EeDd");
  const bool has_letter = is_exponent_letter(*skip_blanks(at));
  const bool has_exponent =
      has_letter || (has_point && is_sign(*at) && skip(at + 1, is_digit) == at + 4);
  if (has_exponent) {
    if (has_letter) at = skip_blanks(skip_blanks(at) + 1);
    spelling += 'E';
    take_sign();
    if (!take_digits()) return std::nullopt;
    if (*at == '.') at = skip(at + 1, [](char c) { return c == '0'; });
  }
  if (*at != '\0') return std::nullopt;

  const char* const first = spelling.data();
  const char* const last = first + spelling.size();
  if (!has_point && !has_exponent) {
    const auto integer = convert<std::int64_t>(first, last);
    return integer ? std::optional(Value::of_integer(*integer)) : std::nullopt;
  }
  if (const auto real = convert<double>(first, last)) return Value::of_real(*real);
  // Out of range. With a few digits before the point, only a negative exponent makes it so small.
  const bool is_tiny =
      spelling.find("E-") != std::string::npos && spelling.find_first_of(".E") < 300;
  return is_tiny ? std::optional(Value::of_real(*first == '-' ? -0.0 : 0.0)) : std::nullopt;
}

}  // namespace stepdb::part21
