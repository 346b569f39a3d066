#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Pieces of JSON, for code that streams millions of values and cannot build a document.

namespace stepdb {

/// Appends `text` in quotes. Ill-formed UTF-8 becomes U+FFFD.
void append_json_string(std::string& json, std::string_view text);

/// The same, as a text of its own.
std::string json_string(std::string_view text);

/// Appends the shortest spelling that reads back as the same double, and never as an integer.
/// JSON has no NaN or infinity, so those are null.
void append_json_real(std::string& json, double real);

void append_json_integer(std::string& json, std::int64_t integer);

}  // namespace stepdb
