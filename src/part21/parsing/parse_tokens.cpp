#include <algorithm>
#include <cstdint>

#include "base/text.hpp"
#include "part21/parsing/parser.hpp"
#include "part21/scanning/characters.hpp"
#include "part21/scanning/numbers.hpp"

// The values that are one token. The standard spelling is tried first, in few steps; whatever that
// does not read is looked at again from its start.

namespace stepdb::part21 {
namespace {

using namespace std::string_view_literals;

constexpr ByteSet needs_decoding("'\\\t\1\2\0"sv, true);
constexpr ByteSet ends_value(",)\0"sv);
constexpr ByteSet is_word_sign(".+-#@$*?", true);

bool is_word_character(char c) {
  return is_name_character(c) || is_word_sign(c);
}

bool is_name(std::string_view word) {
  return !word.empty() && std::all_of(word.begin(), word.end(), is_name_character);
}

/// Edition 3's @12, @CONSTANT and #CONSTANT.
bool is_constant_or_value_name(std::string_view word) {
  return is_name(word.substr(1)) && (word[0] == '@' || (word[0] == '#' && !is_digit(word[1])));
}

/// NaN or infinity, in a spelling that has spaces in it: "- inf", "nan (ind)".
bool is_not_finite(std::string_view word) {
  if (word.front() == '-' || word.front() == '+') word = trim(word.substr(1));
  const std::size_t gap = word.find_first_of(" \t");
  const std::string name = to_lower(word.substr(0, gap));
  if (gap == std::string_view::npos) return name.starts_with("nan") || name.starts_with("inf");
  const std::string_view rest = trim(word.substr(gap));
  return name == "nan" && rest.front() == '(' &&
         rest.find_first_of(" \t") == std::string_view::npos;
}

}  // namespace

Value Parser::parse_string() {
  char* const quote = at_++;
  while (!needs_decoding(*at_)) ++at_;
  std::string_view text(quote + 1, at_);
  if (*at_ != '\'' || at_[1] == '\'') {
    at_ = quote + (string_end(quote) - quote);
    if (at_ >= end_) faults_.expected("a closed string", quote);
    text = strings_.decode({quote + 1, at_});
  }
  ++at_;
  return Value::of_text(ValueKind::string, arena_->copy(text));
}

Value Parser::parse_binary() {
  char* const quote = at_;
  at_ = std::find_if(quote + 1, end_, [](char c) { return c == '"' || c == '\''; });
  if (at_ == end_ || *at_ != '"') faults_.expected("a binary between double quotes", quote);
  const std::string_view digits(quote + 1, at_++);
  if (digits.size() > longest_text) faults_.over_limit(quote, "binary", longest_text);
  const bool has_padding_count =
      digits == "0" || (digits.size() > 1 && digits[0] >= '0' && digits[0] <= '3');
  if (!has_padding_count || !std::all_of(digits.begin(), digits.end(), is_hex_digit)) {
    return verbatim({quote, at_});
  }
  capitalize(quote, at_);
  return Value::of_text(ValueKind::binary, arena_->copy(digits));
}

Value Parser::parse_word() {
  char* const start = at_;
  char* end = start + 1;
  const auto ends_here = [&] {
    at_ = skip_blanks(end);
    return ends_value(*at_);
  };
  if (*start == '#') {
    const auto number = take_instance_number(end);
    if (number && ends_here()) return reference_to(*number);
  } else if (*start == '$' || *start == '*') {
    if (ends_here()) return *start == '$' ? Value() : Value::of_derived();
  } else if (*start == '.') {
    const std::string_view name(end, end_of_capitals(end));
    end += name.size();
    if (*end++ == '.' && !name.empty() && name.size() <= longest_word && ends_here()) {
      return Value::of_text(ValueKind::enumeration, arena_->copy(name));
    }
  } else {
    end = start;
    const Value number = take_number(end);
    if (end != start && ends_here()) return number;
  }
  return parse_unusual_word(start);
}

Value Parser::parse_unusual_word(char* start) {
  const auto ends_word = [](char c) { return !is_word_character(c) && !is_blank(c); };
  at_ = std::find_if(start, end_, ends_word);
  // C libraries print nan(ind) or nan(0x8000), and an exporter then adds the point of a real.
  if (*at_ == '(' && to_lower(trim({start, at_})).ends_with("nan")) {
    char* const closing = skip(at_ + 1, is_name_character);
    if (*closing == ')') at_ = closing + 1;
    if (*at_ == '.') at_ = std::find_if(at_, end_, ends_word);
  }
  const std::string_view word = trim({start, at_});
  if (word.empty()) faults_.expected("a value", start);
  if (word.size() > longest_word) faults_.over_limit(start, "value", longest_word);

  if (const auto number = loose_number(word)) {
    faults_.tolerate(Lapse::loose_number, start,
                     "{} is read as a number, though Part 21 does not spell it so", word);
    return *number;
  }
  if (const auto number = word[0] == '#' ? instance_number(trim(word.substr(1))) : std::nullopt) {
    if (is_blank(word[1]))
      faults_.tolerate(Lapse::loose_number, start, "a space after # is ignored");
    return reference_to(*number);
  }
  if (is_not_finite(word)) return verbatim(word);
  // Two values with no comma between them have no one reading, and would shift their neighbours.
  const std::size_t gap =
      word[0] == '#' ? word.find_first_of(" \t#", 1) : word.find_first_of(" \t");
  if (gap != std::string_view::npos) faults_.expected("',' or ')'", skip_blanks(start + gap));

  if (word.size() > 2 && word.front() == '.' && word.back() == '.' &&
      is_name(word.substr(1, word.size() - 2))) {
    capitalize(start, start + word.size());
    return Value::of_text(ValueKind::enumeration, arena_->copy(word.substr(1, word.size() - 2)));
  }
  if (is_constant_or_value_name(word))
    return Value::of_text(ValueKind::verbatim, arena_->copy(word));
  return verbatim(word);
}

Value Parser::reference_to(std::uint64_t number) const {
  if (vocabulary_.numbers != nullptr) {
    return Value::of_reference(number, vocabulary_.numbers->find(number));
  }
  return Value::of_reference(number, vocabulary_.resolve ? vocabulary_.resolve(number) : dangling);
}

Value Parser::verbatim(std::string_view text) {
  const std::string_view kept = arena_->copy(strings_.transcode(text));
  faults_.tolerate(Lapse::unreadable_value, text.data(),
                   "{} is not a value that Part 21 can hold, and is kept as written", kept);
  return Value::of_text(ValueKind::verbatim, kept);
}

}  // namespace stepdb::part21
