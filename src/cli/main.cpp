#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <csignal>
#include <exception>

#include "base/text.hpp"
#include "cli/command.hpp"
#include "cli/completion.hpp"
#include "cli/help.hpp"
#include "cli/man_page.hpp"
#include "cli/output/console.hpp"
#include "cli/parse_arguments.hpp"
#include "stepdb/version.hpp"

namespace stepdb::cli {
namespace {

Exit run(std::vector<std::string> words, Console& console) {
  std::vector<Command> commands = all_commands();
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty() || words.front() == "--help" || words.front() == "-h") {
    console.print(overview(commands));
    return words.empty() ? Exit::wrong_call : Exit::done;
  }
  if (words.front() == "--version") {
    console.print_line(fmt::format("stepdb {}", program_version()));
    return Exit::done;
  }
  if (words.front() == "--man-page" || words.front() == "--bash-completion") {
    console.print(words.front() == "--man-page" ? man_page(commands) : bash_completion(commands));
    return Exit::done;
  }

  // The first word may name a family of commands, as "schema" does.
  std::string name = words.front();
  words.erase(words.begin());
  const auto is_outside_family = [&](const Command& c) { return !c.name.starts_with(name + ' '); };
  if (!std::all_of(commands.begin(), commands.end(), is_outside_family)) {
    std::erase_if(commands, is_outside_family);
    if (words.empty() || words.front() == "--help" || words.front() == "-h") {
      console.print(overview(commands));
      return words.empty() ? Exit::wrong_call : Exit::done;
    }
    name += ' ' + words.front();
    words.erase(words.begin());
  }

  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
    if (command.name != name) continue;
    if (const auto arguments = parse_arguments(command, words)) {
      return command.run(*arguments, console);
    }
    console.print(help_for(command));
    return Exit::done;
  }
  const std::string hint = did_you_mean(name, names);
  throw Error(
      Failure::usage, codes::usage,
      fmt::format("unknown command '{}'{}", name, hint.empty() ? "; see 'stepdb --help'" : hint));
}

}  // namespace
}  // namespace stepdb::cli

int main(int argc, char** argv) {
  // A file that outgrows its limit is a write error like a full disk, not a reason to die.
  std::signal(SIGXFSZ, SIG_IGN);
  // Counting its memory makes SQLite take a lock for every allocation.
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  stepdb::cli::Console console;
  try {
    const stepdb::cli::Exit exit = stepdb::cli::run({argv + 1, argv + argc}, console);
    console.flush();
    return static_cast<int>(exit);
  } catch (const std::exception& exception) {
    const stepdb::Error error = stepdb::to_error(exception);
    console.report(error.diagnostic());
    return static_cast<int>(error.failure());
  }
}
