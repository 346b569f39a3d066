#pragma once

#include <span>
#include <string>
#include <string_view>

// Measured numbers as people read them. What programs read keeps all its digits.

namespace stepdb {

/// Seven significant digits, or all that come before the point.
std::string size_text(double size);

/// To a millionth of `scale`, so that what should be 0 is.
std::string lengths_text(std::span<const double> lengths, double scale, std::string_view between);

}  // namespace stepdb
