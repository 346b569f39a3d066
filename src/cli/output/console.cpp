#include "cli/output/console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

#include "base/text.hpp"
#include "cli/output/flag_names.hpp"

namespace stepdb::cli {
namespace {

using Clock = std::chrono::steady_clock;
constexpr auto progress_interval = std::chrono::milliseconds(150);
constexpr const char* erase_line = "\r\033[K";

}  // namespace

Console::Console()
    : output_is_terminal_(isatty(STDOUT_FILENO) != 0),
      next_progress_(Clock::now() + progress_interval) {}

void Console::print(std::string_view text) {
  clear_progress();
  if (!text.empty() && std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
    throw system_failure("write", "standard output");
  }
}

void Console::print_line(std::string_view text) {
  print(printable(text) + '\n');
}

void Console::report(Diagnostic diagnostic) {
  diagnostic.message = with_flag_names(std::move(diagnostic.message));
  clear_progress();
  std::fflush(stdout);  // Keeps the order where both streams go to one place.
  std::fputs((to_string(diagnostic) + '\n').c_str(), stderr);
}

void Console::report_all(const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) report(diagnostic);
}

Monitor Console::monitor() {
  Monitor monitor{.notify = [this](const Diagnostic& diagnostic) { report(diagnostic); }};
  if (isatty(STDERR_FILENO) != 0) monitor.progress = std::bind_front(&Console::show_progress, this);
  return monitor;
}

void Console::show_progress(std::string_view stage, std::uint64_t done, std::uint64_t total) {
  if (Clock::now() < next_progress_) return;
  next_progress_ = Clock::now() + progress_interval;
  shows_progress_ = true;
  const std::string share = total == 0 ? "" : fmt::format(" {}%", done * 100 / total);
  std::fputs((erase_line + abbreviated(printable(stage), 70) + share).c_str(), stderr);
}

void Console::flush() {
  clear_progress();
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw system_failure("write", "standard output");
  }
}

void Console::clear_progress() {
  if (shows_progress_) std::fputs(erase_line, stderr);
  shows_progress_ = false;
}

}  // namespace stepdb::cli
