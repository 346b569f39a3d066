#include "base/io/number_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"

namespace stepdb {

std::string size_text(double size) {
  constexpr double first_of_eight_digits = 1e7;
  const bool is_long = std::abs(size) >= first_of_eight_digits && std::abs(size) < 1e15;
  return is_long ? fmt::format("{:.0f}", size) : fmt::format("{:.7g}", size);
}

std::string lengths_text(std::span<const double> lengths, double scale, std::string_view between) {
  const double step = scale > 0 ? std::pow(10, std::ceil(std::log10(scale)) - 6) : 1e-6;
  std::vector<std::string> texts;
  for (const double length : lengths)
    texts.push_back(fmt::format("{:.10g}", std::round(length / step) * step + 0.0));
  return join(texts, between);
}

}  // namespace stepdb
