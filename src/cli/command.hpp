#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/repository.hpp"

// Each file of commands/ describes one command and does its work. CLI11 stays behind
// parse_arguments(), since it takes longer to compile than any command.

namespace stepdb::cli {

class Console;

/// The exit statuses that a command returns; a thrown Error carries its own.
enum class Exit : std::uint8_t { done = 0, data_says_no = 1, wrong_call = 2, machine_failed = 3 };

/// The headings of the list of commands, in order.
enum class Group : std::uint8_t { models, questions, references, validation, archive, schemas };

struct Parameter {
  enum class Count : std::uint8_t { flag, at_most_one, one, any, at_least_one };

  std::string name;  ///< "MODEL" for a positional; "--name" or "-o,--output" for an option.
  Count count = Count::one;
  std::string help;
  std::string placeholder;  ///< What stands for an option's value in the help.
};

Parameter positional(std::string name, std::string help,
                     Parameter::Count count = Parameter::Count::one);
Parameter option(std::string name, std::string placeholder, std::string help,
                 Parameter::Count count = Parameter::Count::at_most_one);
Parameter flag(std::string name, std::string help);

/// DB, MODEL and INSTANCE.
Parameter repository_argument();
Parameter model_argument();
Parameter instance_argument();

/// What the user gave, by a positional's name or an option's long name ("--output").
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  explicit Arguments(Values values) : values_(std::move(values)) {}

  bool has(std::string_view name) const { return !list(name).empty(); }
  /// The value, or "" if none was given.
  std::string text(std::string_view name) const;
  const std::vector<std::string>& list(std::string_view name) const;
  /// A whole number; anything else is a wrong call.
  std::optional<std::uint64_t> number(std::string_view name) const;
  /// A real number that is not negative; anything else is a wrong call.
  std::optional<double> amount(std::string_view name) const;
  /// An instance's number, written as 12 or #12.
  std::uint64_t instance(std::string_view name) const;

 private:
  Values values_;
};

/// The model that DB and MODEL name.
Model model_of(const Arguments& arguments);

struct Command {
  std::string name;  ///< "import", or "schema check".
  Group group = Group::models;
  std::string summary;  ///< One line.
  std::string details;  ///< More for the command's own help; may be empty.
  std::vector<std::string> examples;
  std::vector<Parameter> parameters;
  Exit (*run)(const Arguments&, Console&) = nullptr;
};

/// One for each file of commands/. The build writes this function.
std::vector<Command> all_commands();

}  // namespace stepdb::cli
