#include "base/json_text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

namespace stepdb {

void append_json_string(std::string& json, std::string_view text) {
  const auto is_plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::all_of(text.begin(), text.end(), is_plain)) {
    json.append(1, '"').append(text).append(1, '"');
  } else {
    json += nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
}

std::string json_string(std::string_view text) {
  std::string json;
  append_json_string(json, text);
  return json;
}

void append_json_real(std::string& json, double real) {
  if (!std::isfinite(real)) {
    json += "null";
    return;
  }
  std::array<char, 32> digits;
  char* end = std::to_chars(digits.begin(), digits.end(), real).ptr;
  if (std::none_of(digits.begin(), end, [](char c) { return c == '.' || c == 'e'; })) {
    *end++ = '.';
    *end++ = '0';
  }
  json.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

void append_json_integer(std::string& json, std::int64_t integer) {
  std::array<char, 24> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), integer).ptr;
  json.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
}

}  // namespace stepdb
