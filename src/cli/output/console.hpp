#pragma once

#include <chrono>
#include <string_view>
#include <vector>

#include "stepdb/monitor.hpp"

namespace stepdb::cli {

/// Standard output for results; standard error for diagnostics and progress.
class Console {
 public:
  Console();

  /// Writes to standard output as it is. Text from a user's file goes through printable() first.
  void print(std::string_view text);
  /// Writes one line to standard output, made safe for a terminal.
  void print_line(std::string_view text);
  void report(Diagnostic diagnostic);
  void report_all(const std::vector<Diagnostic>& diagnostics);

  /// Reports what the library has to say, and on a terminal shows work that lasts.
  Monitor monitor();

  bool output_is_terminal() const { return output_is_terminal_; }

  /// Throws if any output could not be written.
  void flush();

 private:
  void show_progress(std::string_view stage, std::uint64_t done, std::uint64_t total);
  void clear_progress();

  bool output_is_terminal_;
  bool shows_progress_ = false;
  std::chrono::steady_clock::time_point next_progress_;
};

}  // namespace stepdb::cli
