#pragma once

#include <memory>
#include <string>
#include <string_view>

// From an encoding that is known to UTF-8, by iconv.

namespace stepdb {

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

}  // namespace stepdb
