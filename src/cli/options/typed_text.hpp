#pragma once

#include <string_view>

#include "base/io/encoding.hpp"

namespace stepdb::cli {

/// A word of the command line as UTF-8. One that is not UTF-8 already is read in the locale's
/// encoding, or failing that by a guess.
DecodedText typed_text(std::string_view word);

}  // namespace stepdb::cli
