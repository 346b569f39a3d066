#include "cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::cli {
namespace {

constexpr std::size_t page_width = 80;

/// `text` broken at spaces, for a line of which `indent` columns are taken.
std::string wrapped(std::string_view text, std::size_t indent) {
  std::string result;
  for (const std::string_view paragraph : split(text, '\n')) {
    if (!result.empty()) result.append(indent, ' ');
    std::size_t column = indent;
    for (const std::string_view word : split(paragraph, ' ')) {
      if (column > indent && column + word.size() >= page_width) {
        result.append(1, '\n').append(indent, ' ');
        column = indent;
      } else if (column > indent) {
        result += ' ';
        ++column;
      }
      result += word;
      column += word.size();
    }
    result += '\n';
  }
  return result;
}

std::string entry(std::string_view term, std::size_t width, std::string_view text) {
  return fmt::format("  {:<{}}  {}", term, width, wrapped(text, width + 4));
}

}  // namespace

std::string spelling(const Parameter& parameter) {
  using Count = Parameter::Count;
  std::string text = parameter.name;
  if (const std::size_t comma = text.find(','); comma != std::string::npos) {
    text.insert(comma + 1, " ");
  }
  if (!parameter.placeholder.empty()) text += ' ' + parameter.placeholder;
  const bool repeats = parameter.count == Count::any || parameter.count == Count::at_least_one;
  return repeats ? text + "..." : text;
}

std::string usage_of(const Command& command) {
  using Count = Parameter::Count;
  std::string usage = "stepdb " + command.name;
  bool has_options = false;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.count == Count::one || parameter.count == Count::at_least_one) {
      const std::string text = spelling(parameter);
      const std::size_t long_name = text.find(", ");
      usage += ' ' + (long_name == std::string::npos ? text : text.substr(long_name + 2));
    } else if (parameter.name.starts_with('-')) {
      has_options = true;
    } else {
      usage += " [" + spelling(parameter) + ']';
    }
  }
  return has_options ? usage + " [OPTIONS]" : usage;
}

std::string overview(const std::vector<Command>& commands) {
  std::string text =
      "stepdb keeps STEP (ISO 10303) models in one SQLite file.\n\n"
      "Usage: stepdb COMMAND [ARGUMENTS]\n";
  for (std::size_t group = 0; group < group_headings.size(); ++group) {
    std::string entries;
    for (const Command& command : commands) {
      if (command.group == static_cast<Group>(group)) {
        entries += entry(command.name, 12, command.summary);
      }
    }
    if (!entries.empty()) text += fmt::format("\n{}:\n{}", group_headings.at(group), entries);
  }
  return text +
         "\nExample:\n  stepdb import parts.db bracket.step\n\n"
         "'stepdb COMMAND --help' tells more, and 'stepdb --version' the version.\n";
}

std::string help_for(const Command& command) {
  std::string text = fmt::format("{}\nUsage: {}\n", wrapped(command.summary, 0), usage_of(command));
  if (!command.details.empty()) text += '\n' + wrapped(command.details, 0);
  std::size_t width = 0;
  for (const Parameter& parameter : command.parameters) {
    width = std::max(width, spelling(parameter).size());
  }
  if (!command.parameters.empty()) text += '\n';
  for (const Parameter& parameter : command.parameters) {
    text += entry(spelling(parameter), width, parameter.help);
  }
  text += command.examples.size() == 1 ? "\nExample:\n" : "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  " + example + '\n';
  return text;
}

}  // namespace stepdb::cli
