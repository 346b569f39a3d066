#include "pmi/quantity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

constexpr std::uint64_t most_decimals = 12;

/// 0.29 is stored a little below that, and must not lose its last digit.
double cut_to(double number, std::uint64_t decimals) {
  const double scale = std::pow(10.0, static_cast<double>(decimals));
  return std::trunc(number * scale * (1 + 1e-9)) / scale;
}

bool is_extreme(double number) {
  return std::abs(number) >= 1e15 || std::abs(number) < 1e-12;
}

}  // namespace

std::optional<NumberFormat> number_format_of(std::string_view text) {
  text = trim(text);
  if (!text.starts_with("NR2")) return std::nullopt;
  text.remove_prefix(text.starts_with("NR2S") ? 4 : 3);
  const std::size_t point = text.find('.');
  if (point == text.npos) return std::nullopt;
  const auto before_point = parse_unsigned(trim(text.substr(0, point)));
  const auto decimals = parse_unsigned(text.substr(point + 1));
  if (!before_point || !decimals) return std::nullopt;
  return NumberFormat{*before_point, *decimals};
}

bool Quantity::is_qualified(std::string_view name) const {
  return std::ranges::any_of(qualifiers, [&](const mapping::Node& qualifier) {
    return qualifier.is("type_qualifier") && traits::plain_name(qualifier["name"]) == name;
  });
}

Quantity Quantity::in_unit_of(const Quantity& other) const {
  if (unit == other.unit || is_angle != other.is_angle || !size_of_unit || !other.size_of_unit)
    return *this;
  Quantity converted = *this;
  converted.value = value * *size_of_unit / *other.size_of_unit;
  converted.unit = other.unit;
  converted.size_of_unit = other.size_of_unit;
  converted.decimals.reset();
  return std::isfinite(converted.value) ? converted : *this;
}

double Quantity::shown() const {
  // A file's factor for the degree has few digits, and would turn 60 into 59.99999.
  if (!is_angle || !size_of_unit || unit.starts_with("deg")) return value;
  return value * *size_of_unit * 180 / std::numbers::pi;
}

std::string Quantity::text() const {
  const double number = shown();
  const std::string_view sign = is_angle ? "°" : "";
  if (!decimals || *decimals > most_decimals || is_extreme(number) ||
      is_hidden_by(number, *decimals))
    return plain_number(number).append(sign);
  return fmt::format("{:.{}f}{}", cut_to(number, *decimals), *decimals, sign);
}

bool is_hidden_by(double number, std::uint64_t decimals) {
  return number != 0 && decimals <= most_decimals && cut_to(number, decimals) == 0;
}

std::string plain_number(double number) {
  if (number == 0) return "0";
  if (is_extreme(number)) return fmt::format("{:.9g}", number);
  const int exponent = static_cast<int>(std::floor(std::log10(std::abs(number))));
  std::string text = fmt::format("{:.{}f}", number, std::max(1, 8 - exponent));
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

}  // namespace stepdb::pmi
