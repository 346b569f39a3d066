#pragma once

#include <string>

#include "stepdb/value.hpp"

namespace stepdb {

/// A cell as it is printed: nothing for NULL, and a number with all its digits.
std::string text_of(const QueryValue& cell);

/// Appends one field of RFC 4180. `is_text` tells a string from a number or JSON: an empty one is
/// quoted, and one that a spreadsheet would run as a formula gets an apostrophe before it.
void append_csv_field(std::string& line, std::string field, bool is_text);

}  // namespace stepdb
