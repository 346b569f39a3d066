#pragma once

#include <chrono>
#include <string_view>

#include "base/diagnostic.hpp"
#include "base/progress.hpp"

namespace stepdb::cli {

/// Standard output for results; standard error for diagnostics and progress.
class Console {
 public:
  Console();

  /// Writes to standard output as it is. Text from a user's file goes through printable() first.
  void print(std::string_view text);
  /// Writes one line to standard output, made safe for a terminal.
  void print_line(std::string_view text);
  void report(const Diagnostic& diagnostic);

  /// Shows work that lasts, on a terminal only.
  Progress progress();

  bool output_is_terminal() const { return output_is_terminal_; }

  /// Throws if any output could not be written.
  void flush();

 private:
  void clear_progress();

  bool output_is_terminal_;
  bool shows_progress_ = false;
  std::chrono::steady_clock::time_point next_progress_;
};

}  // namespace stepdb::cli
