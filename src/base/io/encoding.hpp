#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/io/input.hpp"
#include "base/io/transcoder.hpp"

// The one way from text as people save or type it to UTF-8: by its byte-order mark, its zero bytes,
// or a guess at its code page.

namespace stepdb {

constexpr std::string_view utf8_byte_order_mark = "\xEF\xBB\xBF";

/// "UTF-16LE", "UTF-16BE", "UTF-32LE" or "UTF-32BE" if a text that starts so is in one of them, by
/// its byte-order mark or its zero bytes; otherwise "".
std::string wide_encoding_of(std::string_view start);

/// `bytes` as UTF-8.
std::unique_ptr<ByteStream> decode_stream(std::unique_ptr<ByteStream> bytes,
                                          std::string_view encoding);

/// A whole text file as well-formed UTF-8 without a byte-order mark, whatever it was saved in.
/// `declared` takes the place of the guess, but gives way to a byte-order mark.
std::string decode_text(std::string_view bytes, std::string_view declared = "");

/// For text whose very bytes count, such as a passphrase: a byte-order mark goes, and UTF-16 or
/// UTF-32 becomes UTF-8, but no code page is guessed.
std::string decode_without_guessing(std::string bytes);

/// Well-formed UTF-8, and whether it is beyond doubt what was meant.
struct DecodedText {
  std::string text;
  bool is_certain = true;

  /// For text that is kept for good: a wrong call if it is in doubt. `what` starts the message.
  const std::string& certain(std::string_view what, const Location& place = {}) const;
};

/// The same as decode_text(), as lines without their ends, whether those are LF, CR LF or CR.
std::vector<DecodedText> decode_lines(std::string_view bytes);

/// Text that is no file: a name, a reason, a statement. UTF-8 is left exactly as it is.
DecodedText decode_phrase(std::string_view bytes);

}  // namespace stepdb
