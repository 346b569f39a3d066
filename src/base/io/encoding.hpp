#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "base/io/input.hpp"

// From the encodings that files are saved in to UTF-8.

namespace stepdb {

constexpr std::string_view utf8_byte_order_mark = "\xEF\xBB\xBF";

bool is_ascii(std::string_view bytes);

/// Decodes one encoding.
class Transcoder {
 public:
  /// `encoding` is a name that iconv knows; any other is a wrong call. "UTF-8," may come before it,
  /// which leaves alone each piece that is well-formed UTF-8.
  explicit Transcoder(std::string_view encoding);

  static bool knows(std::string_view encoding);

  /// Appends `piece` as well-formed UTF-8. Returns false if U+FFFD had to stand for some of it.
  bool append(std::string& text, std::string_view piece);

  /// The same, but a character that is cut short stays in `bytes`, to be completed.
  bool append_whole_characters(std::string& text, std::string_view& bytes);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;  ///< Null for UTF-8.
  bool prefers_utf8_ = false;
  std::size_t unit_size_ = 1;
};

/// "UTF-16LE", "UTF-16BE", "UTF-32LE" or "UTF-32BE" if a text that starts so is in one of them, by
/// its byte-order mark or its zero bytes; otherwise "".
std::string wide_encoding_of(std::string_view start);

/// `bytes` as UTF-8.
std::unique_ptr<ByteStream> decode_stream(std::unique_ptr<ByteStream> bytes,
                                          std::string_view encoding);

/// A whole text file as well-formed UTF-8 without a byte-order mark, whatever it was saved in.
std::string decode_text(std::string_view bytes);

}  // namespace stepdb
