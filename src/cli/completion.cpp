#include "cli/completion.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace stepdb::cli {
namespace {

/// What does not depend on the commands. Names of models are users' text, so they are never given
/// to compgen, which would expand them.
constexpr std::string_view logic = R"bash(
# Sets plain to $1 without its quotes and backslashes, and quote to the quote that is still open.
_stepdb_unquote() {
  local rest=$1 next
  plain='' quote=''
  while [[ $rest ]]; do
    next=${rest:0:1} rest=${rest:1}
    if [[ $next == "$quote" ]]; then
      quote=''
    elif [[ -z $quote && $next == [\"\'] ]]; then
      quote=$next
    elif [[ $next == \\ && ( -z $quote || $quote == \" && $rest == [\"\$\`\\]* ) ]]; then
      plain+=${rest:0:1} rest=${rest:1}
    else
      plain+=$next
    fi
  done
}

# Sets words to those up to the cursor, joined again where bash cut them at a : or @ or =.
_stepdb_join_words() {
  local rest=${COMP_LINE:0:${COMP_POINT:-0}} word
  words=()
  for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
    [[ ${#words[@]} == 0 || -z $rest || $rest == [[:space:]]* ]] && words+=('')
    rest=${rest#"${rest%%[![:space:]]*}"}
    [[ $rest && $word == "$rest"* ]] && word=$rest
    words[-1]+=$word
    rest=${rest#"$word"}
  done
}

# Offers those of its arguments that start with current. Bash keeps the part that is in kept.
_stepdb_offer() {
  local word offer
  for word; do
    [[ $word == "$current"* ]] || continue
    word=${word#"$kept"}
    case $quote in
      \') word=${word//\'/"'\\''"} ;;
      \")
        for offer in \\ \" \$ \`; do word=${word//"$offer"/"\\$offer"}; done
        word=${word//!/'"\!"'}
        ;;
      *) [[ $word ]] && printf -v word %q "$word" ;;
    esac
    # Bash closes the quote itself, unless the offer ends with one.
    [[ $quote && $word == *"$quote" ]] && word+=$quote
    for offer in "${COMPREPLY[@]}"; do [[ $offer == "$word" ]] && continue 2; done
    COMPREPLY+=("$word")
  done
}

# Names come in hexadecimal, which no format quotes, guards or breaks into lines.
_stepdb_offer_models() {
  local name names=()
  while read -r name; do
    printf -v name %b "$name"
    names+=("$name")
  done < <("${COMP_WORDS[0]/#\~/$HOME}" query "${database/#\~/$HOME}" --format csv \
    'SELECT DISTINCT hex(name) FROM step_model' 2>/dev/null | sed '1d; s/../\\x&/g')
  _stepdb_offer "${names[@]}"
}

_stepdb() {
  local words plain quote current kept='' commands flags options positionals
  local command='' given=() wanted='' database='' word
  COMPREPLY=()
  _stepdb_describe ''
  _stepdb_join_words
  for word in "${words[@]:1:${#words[@]}-2}"; do
    _stepdb_unquote "$word"
    word=$plain
    if [[ -z $command && $word == help ]]; then
      continue
    elif ! _stepdb_describe "$command"; then
      command+=${command:+ }$word
    elif [[ " ${options[*]} " == *" $word "* ]]; then
      wanted=$word
    elif [[ $wanted ]]; then
      [[ $wanted == --db ]] && database=$word
      wanted=''
    elif [[ $word == --db=* ]]; then
      database=${word#*=}
    elif [[ $word != -* ]]; then
      [[ ${positionals[${#given[@]}]} == DB ]] && database=$word
      given+=("$word")
    fi
  done

  # $2 is the end of the last word: as much of it as bash will replace.
  if (($# > 1)); then
    _stepdb_unquote "${words[-1]%"$2"}"
    kept=$plain
  fi
  _stepdb_unquote "${words[-1]}"
  current=$plain
  if [[ $current == --*=* ]]; then
    wanted=${current%%=*} current=${current#*=} kept=${kept#*=}
  fi

  if ! _stepdb_describe "$command"; then
    for word in "${commands[@]}" --help --version; do
      [[ $word == "${command:+$command }"* ]] || continue
      word=${word#"$command "}
      _stepdb_offer "${word%% *}"
    done
  else
    [[ -z $wanted && $current == -* ]] && _stepdb_offer "${flags[@]}" "${options[@]}" --help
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
