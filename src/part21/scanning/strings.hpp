#pragma once

#include <map>
#include <string>
#include <string_view>

#include "base/io/encoding.hpp"
#include "part21/parsing/faults.hpp"

namespace stepdb::part21 {

/// The apostrophe that closes the string that opens at `quote`, in a statement; else the null.
const char* string_end(const char* quote);

/// Turns what stands between a string's apostrophes into UTF-8.
class StringDecoder {
 public:
  /// `encoding` is that of bytes outside ASCII.
  StringDecoder(std::string_view encoding, Faults& faults);

  /// The result lasts until the next call.
  std::string_view decode(std::string_view written);
  /// Only the bytes, without looking for directives.
  std::string_view transcode(std::string_view written);

 private:
  /// A string that has a stray backslash was written without escaping any.
  enum class Backslashes : std::uint8_t { escaped, literal };

  /// False if `escaped` meets a stray backslash.
  bool expand(std::string_view text, Backslashes backslashes);
  // These return how much of `text`, which starts with a backslash, they took: 0 if it is not
  // theirs.
  std::size_t take_directive(std::string_view text, Backslashes backslashes);
  std::size_t take_shifted(std::string_view text);
  std::size_t take_byte(std::string_view text);
  std::size_t take_run(std::string_view text);

  Faults& faults_;
  Transcoder transcoder_;
  std::string encoding_;
  std::map<char, Transcoder> pages_;  ///< The parts of ISO 8859, by the letter of \PA\.
  std::string transcoded_;

  // Of the string being decoded.
  std::string decoded_;
  char page_ = 'A';
  bool has_loose_directive_ = false;
};

}  // namespace stepdb::part21
