#include "cli/parse_arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/text.hpp"
#include "cli/options/typed_text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::cli {
namespace {

using Count = Parameter::Count;

/// CLI11 reads "[a,b]" as a list, "-#1" as an option and '' as nothing, but an expression or a
/// file name is one value whatever it looks like. This mark, put before a value, hides its form.
constexpr char value_mark = '\1';

std::string long_name(const Parameter& parameter) {
  return parameter.name.substr(parameter.name.find(',') + 1);
}

bool looks_like_option(std::string_view word) {
  if (word.starts_with("--")) return word.find_first_of(" \n") >= word.find('=');
  return word == "-h" || word.starts_with("-o");
}

std::vector<std::string> with_marked_values(const std::vector<std::string>& words) {
  std::vector<std::string> marked;
  bool options_ended = false;
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (options_ended || !looks_like_option(word)) {
      marked.push_back(value_mark + word);
    } else if (word == "--") {
      options_ended = true;
    } else if (word.starts_with("--") && equals != std::string::npos) {
      marked.push_back(word.substr(0, equals + 1) + value_mark + word.substr(equals + 1));
    } else {
      marked.push_back(word);
    }
  }
  return marked;
}

std::string unmarked(std::string text) {
  if (text.starts_with(value_mark)) text.erase(0, 1);
  return text;
}

/// A path is bytes, and must reach the system as it came. Every other value is text.
std::string value_for(const Parameter& parameter, std::string given) {
  const std::string name = long_name(parameter);
  const std::string& kind = parameter.placeholder.empty() ? name : parameter.placeholder;
  if (kind == "DB" || kind == "COPY" || kind == "FILE" || kind == "DIR" || kind == "PATH")
    return given;
  const DecodedText decoded = typed_text(given);
  // These are stored, and a seal keeps them for good. The others only ask a question.
  return name == "--name" || name == "--reason" ? decoded.certain(name) : decoded.text;
}

const CLI::Option* declare(CLI::App& app, const Parameter& parameter) {
  if (parameter.count == Count::flag) {
    return app.add_flag(parameter.name)->disable_flag_override();
  }
  CLI::Option* declared = app.add_option(parameter.name);
  if (parameter.count == Count::any || parameter.count == Count::at_least_one) {
    declared->expected(1, -1)->allow_extra_args()->take_all();
  }
  return declared->required(parameter.count == Count::one ||
                            parameter.count == Count::at_least_one);
}

Error wrong_call(const Command& command, std::string message) {
  std::erase(message, value_mark);
  if (!message.ends_with('?')) message += fmt::format("; see 'stepdb {} --help'", command.name);
  return {Failure::usage, codes::usage, message};
}

void refuse_leftovers(const Command& command, const std::vector<std::string>& leftovers) {
  if (leftovers.empty()) return;
  const std::string& word = leftovers.front();
  if (word.starts_with(value_mark)) {
    throw wrong_call(command, fmt::format("unexpected argument '{}'", word));
  }
  std::vector<std::string> names;
  for (const Parameter& parameter : command.parameters) names.push_back(long_name(parameter));
  const std::string name = word.substr(0, word.find('='));
  throw wrong_call(command, fmt::format("unknown option '{}'{}", name, did_you_mean(name, names)));
}

}  // namespace

std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words) {
  CLI::App app;
  app.allow_extras();
  std::vector<const CLI::Option*> declared;
  for (const Parameter& parameter : command.parameters) declared.push_back(declare(app, parameter));

  words = with_marked_values(words);
  std::reverse(words.begin(), words.end());  // CLI11 takes them from the back.
  try {
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw wrong_call(command, error.what());
  }
  refuse_leftovers(command, app.remaining());

  Arguments::Values values;
  for (std::size_t i = 0; i < declared.size(); ++i) {
    std::vector<std::string>& given = values[long_name(command.parameters[i])];
    for (const std::string& result : declared[i]->results()) {
      given.push_back(value_for(command.parameters[i], unmarked(result)));
    }
  }
  return Arguments(std::move(values));
}

}  // namespace stepdb::cli
