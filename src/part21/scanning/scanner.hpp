#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "part21/parsing/faults.hpp"
#include "part21/scanning/window.hpp"

namespace stepdb::part21 {

/// The text up to a semicolon, inside the window. Its comments and print directives are written
/// over with spaces, and each of its strings ends at the first apostrophe that is not doubled.
struct Statement {
  char* begin = nullptr;
  char* end = nullptr;
  bool is_ascii = true;

  std::string_view text() const { return {begin, end}; }
};

/// Cuts a file's text into statements. Both passes use it, so they agree on where each record is.
/// Any call may move the window's text.
class Scanner {
 public:
  Scanner(Window& window, Faults& faults, bool knows_print_directives);

  char* position() const { return position_; }
  /// The next `count` bytes; fewer only at the end of the file.
  std::string_view peek(std::size_t count);
  void advance(std::size_t count) { position_ += count; }

  /// Goes past spaces, comments and print directives; false at the end of the file.
  bool skip_space();
  /// Goes past `keyword` if it comes next, in any letter case.
  bool accept(std::string_view keyword);

  /// Takes the next statement and its semicolon. `has_uris` makes a token of <...>.
  Statement statement(bool has_uris = false);
  /// The same, but quicker, for a statement that starts with #.
  Statement instance();
  /// Takes the text before the next `keyword`, whatever it is, in its lines.
  std::string take_until(std::string_view keyword, std::string_view thing);
  /// From here on, control characters are not reported.
  void ignore_controls() { ignores_controls_ = true; }
  /// Reads on to the end, so that a container's checksum is compared.
  void skip_rest();

 private:
  bool read_more();
  void report_controls(const char* limit) {
    while (const char* at = window_.take_control_before(limit)) report_control(at);
  }
  void report_control(const char* at);

  // These give nothing if the window ends too soon to tell.
  std::optional<Statement> try_statement(bool has_uris);
  char* after_string(char* quote);
  char* after_unusual_string(char* quote);
  char* after_comment(char* slash) const;

  bool is_print_directive(const char* at) const;
  const char* skip_any_spaces(const char* at) const;
  std::size_t blank_unusual_space(char* at);
  Statement end_without_semicolon(char* end, bool is_ascii);

  Window& window_;
  Faults& faults_;
  char* position_;
  bool knows_print_directives_;
  bool has_read_all_ = false;
  bool ignores_controls_ = false;
};

}  // namespace stepdb::part21
