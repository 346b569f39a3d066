// Runs the manual. Each page gets a scratch folder that has samples/, and its blocks run in order:
//
//   console  A line that starts with "$ " is a command. It goes on while a quote or a here-document
//            is open, or after a backslash. "# exit N" after it gives its status. The other lines,
//            if there are any, are all that it prints, with "..." for any text.
//   sql      Runs on parts.db, and must give a row.
//   python   Must end without an error.
//
// For one page: stepdb_tests '[manual]' -c docs/cookbook.md

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;

struct Block {
  std::string language;
  std::string text;
};

struct Example {
  std::string command;
  std::string output;
  int exit_status = 0;
};

std::vector<std::string> manual_pages() {
  std::vector<std::string> pages = {"README.md"};
  for (const auto& entry : fs::directory_iterator(source_path("docs"))) {
    if (entry.path().extension() != ".md") continue;
    pages.push_back("docs/" + entry.path().filename().string());
  }
  std::sort(pages.begin(), pages.end());
  return pages;
}

std::vector<Block> blocks_of(const std::string& page) {
  std::vector<Block> blocks;
  bool is_inside = false;
  for (const std::string_view line : split(page, '\n')) {
    if (line.starts_with("```")) {
      is_inside = !is_inside;
      if (is_inside) blocks.push_back({std::string(trim(line.substr(3)))});
    } else if (is_inside) {
      blocks.back().text.append(line).append("\n");
    }
  }
  return blocks;
}

bool is_whole_command(const std::string& command) {
  const RunResult parsed = run({"bash", "-n"}, command);
  return !command.ends_with("\\\n") && parsed.exit_status == 0 && parsed.err.empty();
}

std::vector<Example> examples_of(const std::string& session) {
  constexpr std::string_view exit_mark = "# exit ";
  std::vector<Example> examples;
  bool is_in_command = false;
  for (const std::string_view line : split(trim(session), '\n')) {
    const bool starts_command = !is_in_command && line.starts_with("$ ");
    if (starts_command) examples.emplace_back();
    REQUIRE_FALSE(examples.empty());
    Example& example = examples.back();
    if (starts_command || is_in_command || line.starts_with(exit_mark)) {
      if (const std::size_t mark = line.find(exit_mark); mark != std::string::npos) {
        example.exit_status = std::stoi(std::string(line.substr(mark + exit_mark.size())));
      }
      const bool has_prompt = starts_command || line.starts_with("> ");
      example.command.append(line.substr(has_prompt ? 2 : 0)).append("\n");
      is_in_command = !is_whole_command(example.command);
    } else {
      example.output.append(line).append("\n");
    }
  }
  return examples;
}

/// Its lines that are not blank, without the spaces that end them.
std::string compact(const std::string& text) {
  std::string lines;
  for (const std::string_view line : split(text, '\n')) {
    if (trim(line).empty()) continue;
    lines.append(line.substr(0, line.find_last_not_of(" \r") + 1)).append("\n");
  }
  return lines;
}

bool matches(const std::string& output, const std::string& expected) {
  constexpr std::string_view wildcard = "...";
  const std::string text = compact(output);
  const std::string pattern = compact(expected);
  std::size_t matched = 0;
  for (std::size_t begin = 0;;) {
    const std::size_t end = pattern.find(wildcard, begin);
    const std::string piece = pattern.substr(begin, end - begin);
    if (end == std::string::npos) {
      return begin == 0 ? text == piece : text.substr(matched).ends_with(piece);
    }
    const std::size_t found = text.find(piece, matched);
    if (found == std::string::npos || (begin == 0 && found != 0)) return false;
    matched = found + piece.size();
    begin = end + wildcard.size();
    // Alone on its line, it may stand for no line at all.
    if ((end == 0 || pattern[end - 1] == '\n') && pattern[begin] == '\n') ++begin;
  }
}

RunResult shell(const Scratch& folder, const std::string& command, const std::string& input = "") {
  const std::string setting =
      R"(cd "$1"; export PATH="$2:$PATH" XDG_DATA_HOME="$1.data"; exec 2>&1; set --; )";
  return run({"bash", "-c", setting + command, "bash", folder.path(), build_path("")}, input);
}

void check_session(const Scratch& folder, const std::string& session) {
  for (const Example& example : examples_of(session)) {
    const RunResult result = shell(folder, example.command);
    INFO("$ " << example.command << abbreviated(result.out, 4000));
    CHECK(result.exit_status == example.exit_status);
    INFO("The page has:\n" << example.output);
    if (!trim(example.output).empty()) CHECK(matches(result.out, example.output));
  }
}

void check_sql(const Scratch& folder, const std::string& sql) {
  RunResult result = shell(folder, "sqlite3 -bail -readonly -init /dev/null parts.db", sql);
  if (contains(result.out, "no such function")) {
    result = shell(folder, R"sh(stepdb query parts.db --format jsonl -- "$(cat)")sh", sql);
  }
  INFO(sql << result.out);
  CHECK(result.exit_status == 0);
  CHECK_FALSE(result.out.empty());
}

/// The first word, or for a family the first two, of each entry in the list of commands.
std::vector<std::string> command_names() {
  std::vector<std::string> names;
  const std::string overview = stepdb_output({"--help"});
  for (const std::string_view line : split(overview, '\n')) {
    if (line.starts_with("Example")) break;
    if (line.starts_with("  ") && !line.starts_with("   ")) {
      names.emplace_back(line.substr(2, line.find("  ", 2) - 2));
    }
  }
  return names;
}

std::vector<std::string> options_of(const std::string& command) {
  std::vector<std::string> options;
  const std::string help = shell(Scratch(), "stepdb " + command + " --help").out;
  for (const std::string_view line : split(help, '\n')) {
    if (!line.starts_with("  -")) continue;
    const std::string_view rest = line.substr(line.find("--"));
    options.emplace_back(rest.substr(0, rest.find(' ')));
  }
  return options;
}

TEST_CASE("An example's output is compared whole, but for its wildcards", "[docs]") {
  const std::string output = "one  \ntwo 12 ms\n\nthree\n";
  for (const char* pattern : {"one\ntwo 12 ms\nthree\n", "one\ntwo ... ms\nthree\n", "...\nthree\n",
                              "one\n...\n", "one\n...\ntwo ...\nthree\n...\n"}) {
    CHECK(matches(output, pattern));
  }
  for (const char* pattern : {"one\n", "two ...\n", "...\ntwo 12 ms\n", "one\n...\nfour\n...\n"}) {
    CHECK_FALSE(matches(output, pattern));
  }
}

TEST_CASE("The manual's examples do what it says", "[docs][manual][slow]") {
  for (const std::string& page : manual_pages()) {
    DYNAMIC_SECTION(page) {
      const Scratch folder;
      fs::copy(source_path("samples"), folder.path("samples"));
      for (const Block& block : blocks_of(contents_of(source_path(page)))) {
        if (block.language == "console") check_session(folder, block.text);
        if (block.language == "sql") check_sql(folder, block.text);
        if (block.language == "python") {
          const RunResult result = shell(folder, "python3 -", block.text);
          INFO(block.text << result.out);
          CHECK(result.exit_status == 0);
        }
      }
    }
  }
}

TEST_CASE("Every command and option is documented", "[docs]") {
  const std::string page = contents_of(source_path("docs/commands.md"));
  const std::vector<std::string> commands = command_names();
  REQUIRE_FALSE(commands.empty());
  for (const std::string& command : commands) {
    INFO("docs/commands.md needs a section '### " << command << "' that names its options");
    const std::size_t begin = page.find("\n### " + command + '\n');
    CHECK(begin != std::string::npos);
    if (begin == std::string::npos) continue;
    const std::string section = page.substr(begin, page.find("\n##", begin + 1) - begin);
    for (const std::string& option : options_of(command)) {
      CAPTURE(option);
      CHECK(contains(section, option));
    }
  }
}

TEST_CASE("The README leads to every page, and links lead to files", "[docs]") {
  const std::string readme = contents_of(source_path("README.md"));
  for (const std::string& page : manual_pages()) {
    CAPTURE(page);
    CHECK((page == "README.md" || contains(readme, "](" + page + ')')));
    const std::string text = contents_of(source_path(page));
    for (auto at = text.find("]("); at != std::string::npos; at = text.find("](", at + 1)) {
      const std::string target = text.substr(at + 2, text.find_first_of("#)", at) - at - 2);
      if (contains(target, "://") || contains(target, " ")) continue;
      CAPTURE(target);
      CHECK(fs::exists(fs::path(source_path(page)).parent_path() / target));
    }
  }
}

}  // namespace
}  // namespace stepdb::testing
