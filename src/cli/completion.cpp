#include "cli/completion.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace stepdb::cli {
namespace {

/// What does not depend on the commands. Names of models are users' text, so they are never given
/// to compgen, which would expand them.
constexpr std::string_view logic = R"bash(
_stepdb_offer() {
  local word
  for word; do
    if [[ $word == "$current"* && " ${COMPREPLY[*]} " != *" $word "* ]]; then
      COMPREPLY+=("$(printf %q "$word")")
    fi
  done
}

_stepdb_offer_models() {
  local names
  mapfile -t names < <("${COMP_WORDS[0]}" query "${given[0]/#\~/$HOME}" \
    'SELECT DISTINCT name FROM step_model' --format csv 2>/dev/null | tail -n +2 | tr -d '\r"')
  _stepdb_offer "${names[@]}"
}

_stepdb() {
  local current=${COMP_WORDS[COMP_CWORD]} commands flags options positionals
  local command='' given=() wanted='' word
  COMPREPLY=()
  _stepdb_describe ''
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ -z $command && $word == help || $word == = ]]; then
      continue
    elif ! _stepdb_describe "$command"; then
      command+=${command:+ }$word
    elif [[ " ${options[*]} " == *" $word "* ]]; then
      wanted=$word
    elif [[ $wanted ]]; then
      wanted=''
    elif [[ $word != -* ]]; then
      given+=("$word")
    fi
  done

  if ! _stepdb_describe "$command"; then
    for word in "${commands[@]}" --help --version; do
      [[ $word == "${command:+$command }"* ]] || continue
      word=${word#"$command "}
      _stepdb_offer "${word%% *}"
    done
  elif [[ -z $wanted && $current == -* ]]; then
    _stepdb_offer "${flags[@]}" "${options[@]}" --help
  else
    case ${wanted:-${positionals[${#given[@]}]}} in
      --format) _stepdb_offer table json jsonl csv ;;
      --model | *MODEL* | OLD | NEW) _stepdb_offer_models ;;
    esac
  fi
}

complete -o default -F _stepdb stepdb
)bash";

std::string case_for(const Command& command) {
  std::vector<std::string> flags;
  std::vector<std::string> options;
  std::vector<std::string> positionals;
  for (const Parameter& parameter : command.parameters) {
    std::vector<std::string>& kind = !parameter.name.starts_with('-')            ? positionals
                                     : parameter.count == Parameter::Count::flag ? flags
                                                                                 : options;
    for (const std::string_view name : split(parameter.name, ',')) {
      kind.push_back(fmt::format("'{}'", name));
    }
  }
  return fmt::format("    '{}') flags=({}) options=({}) positionals=({}) ;;\n", command.name,
                     join(flags, " "), join(options, " "), join(positionals, " "));
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  std::string names;
  std::string cases;
  for (const Command& command : commands) {
    names += fmt::format(" '{}'", command.name);
    cases += case_for(command);
  }
  return fmt::format(
      "# bash completion for stepdb, written by 'stepdb --bash-completion'.\n\n"
      "# Fails unless its argument is a whole command's name.\n"
      "_stepdb_describe() {{\n  commands=({} )\n  case $1 in\n{}    *) return 1 ;;\n  esac\n}}\n{}",
      names, cases, logic);
}

}  // namespace stepdb::cli
