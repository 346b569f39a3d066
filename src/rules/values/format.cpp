#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

constexpr std::uint64_t max_width = 1000;

/// [sign] width [. decimals] type
struct Symbolic {
  bool shows_plus = false;
  bool pads_with_zeros = false;
  std::size_t width = 0;
  std::optional<std::size_t> decimals;
  char type = 'I';
};

std::optional<Symbolic> parse_symbolic(std::string_view format) {
  Symbolic symbolic{.shows_plus = format.starts_with('+'), .type = format.back()};
  if (std::string_view("IFE").find(symbolic.type) == std::string_view::npos) return std::nullopt;
  format.remove_suffix(1);
  if (format.starts_with('+') || format.starts_with('-')) format.remove_prefix(1);
  symbolic.pads_with_zeros = format.starts_with('0');

  const std::size_t point = format.find('.');
  const std::optional<std::uint64_t> width = parse_unsigned(format.substr(0, point));
  if (point != std::string_view::npos) symbolic.decimals = parse_unsigned(format.substr(point + 1));
  if (!width || (point != std::string_view::npos && !symbolic.decimals)) return std::nullopt;
  if (std::max(*width, symbolic.decimals.value_or(0)) > max_width) {
    fail(fmt::format("FORMAT writes at most {} digits", max_width));
  }
  symbolic.width = *width;
  return symbolic;
}

/// The number without its sign.
std::string fixed_digits(const Value& number, std::size_t decimals) {
  if (number.is(Kind::integer)) {
    const std::string digits =
        std::to_string(number.integer()).substr(number.integer() < 0 ? 1 : 0);
    return decimals == 0 ? digits : digits + '.' + std::string(decimals, '0');
  }
  const double size = std::abs(number.real());
  return fmt::format("{:.{}f}", decimals == 0 ? std::round(size) : size, decimals);
}

/// As 0.12E+03 rather than 1.23E+02.
std::string fractional_exponent_digits(double size, std::size_t decimals) {
  const std::string usual = fmt::format("{:.{}E}", size, std::max<std::size_t>(decimals, 1) - 1);
  const std::size_t mark = usual.find('E');
  std::string digits = usual.substr(0, mark);
  std::erase(digits, '.');
  return fmt::format("0.{}E{:+03}", digits, size == 0 ? 0 : std::stoi(usual.substr(mark + 1)) + 1);
}

std::string symbolic_digits(const Value& number, const Symbolic& format) {
  if (format.type == 'I') return fixed_digits(number, 0);
  if (format.type == 'F') return fixed_digits(number, format.decimals.value_or(2));
  // Without a count, as many decimals as fit beside the sign, "1." and "E+01".
  const std::size_t decimals = format.decimals.value_or(std::max<std::size_t>(format.width, 8) - 7);
  const double size = std::abs(number.real());
  if (format.pads_with_zeros) return fractional_exponent_digits(size, decimals);
  return fmt::format("{:.{}E}", size, decimals);
}

std::string by_symbols(const Value& number, const Symbolic& format) {
  const std::string digits = symbolic_digits(number, format);
  const std::string sign = number.real() < 0 ? "-" : std::string(format.shows_plus ? 1 : 0, '+');
  const std::size_t room = format.width - std::min(format.width, sign.size() + digits.size());
  if (format.pads_with_zeros) return sign + std::string(room, '0') + digits;
  return std::string(room, ' ') + sign + digits;
}

/// The decimal mark is the later of '.' and ',' where a picture has both, and otherwise a lone '.'.
std::size_t decimal_mark_of(std::string_view picture) {
  const std::size_t point = picture.rfind('.');
  const std::size_t comma = picture.rfind(',');
  if (point != std::string_view::npos && comma != std::string_view::npos) {
    return std::max(point, comma);
  }
  return point == picture.find('.') ? std::min(point, picture.size()) : picture.size();
}

/// Writes the digits before the decimal mark, from the right. Any that do not fit go in front.
void fill_whole_part(std::string& text, std::size_t end, std::string digits) {
  const std::size_t front = std::min(text.find('#'), end);
  for (std::size_t place = end; place-- > front;) {
    const bool is_separator = text[place] == ',' || text[place] == '.';
    if (digits.empty() && (is_separator || text[place] == '#')) {
      text[place] = ' ';
    } else if (text[place] == '#') {
      text[place] = digits.back();
      digits.pop_back();
    }
  }
  text.insert(front, digits);
}

std::string by_picture(const Value& number, std::string_view picture) {
  if (picture.find('#') == std::string_view::npos) {
    fail("'" + abbreviated(picture, 40) + "' is no format for FORMAT");
  }
  const std::size_t mark = decimal_mark_of(picture);
  const auto decimals =
      static_cast<std::size_t>(std::count(picture.begin() + mark, picture.end(), '#'));
  const bool is_negative = number.real() < 0;
  const std::string digits = fixed_digits(number, decimals);

  std::string text(picture);
  std::size_t next_decimal = digits.size() - decimals;
  for (std::size_t place = 0; place < text.size(); ++place) {
    char& symbol = text[place];
    if (symbol == '#' && place > mark) symbol = digits[next_decimal++];
    if (!is_negative && (symbol == '(' || symbol == ')' || symbol == '-')) symbol = ' ';
    if (is_negative && symbol == '+') symbol = '-';
  }
  const bool needs_sign = is_negative && picture.find_first_of("+-(") == std::string_view::npos;
  fill_whole_part(text, mark, digits.substr(0, digits.find('.')));
  if (needs_sign) {
    const std::size_t first = text.find_first_of("0123456789");
    const std::size_t blank = first > 0 && text[first - 1] == ' ' ? 1 : 0;
    text.replace(first - blank, blank, "-");
  }
  return text;
}

}  // namespace

std::string format_number(const Value& number, std::string_view format) {
  if (format.empty()) format = number.is(Kind::integer) ? "7I" : "10E";
  const std::optional<Symbolic> symbolic = parse_symbolic(format);
  return symbolic ? by_symbols(number, *symbolic) : by_picture(number, format);
}

}  // namespace stepdb::rules
