#include "part21/parsing/parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/text.hpp"
#include "part21/scanning/characters.hpp"
#include "part21/writer.hpp"

// Records and their lists. A statement ends at a semicolon, a null, or the start of the next one,
// and none of those can continue a token, so only the steps between tokens look at `end_`.

namespace stepdb::part21 {

namespace {

/// Whether `name`, which a parenthesis follows, is a C library's nan(ind) and not a type's name.
/// For qnan(ind). and snan(ind). only the point after it tells.
bool is_printed_nan(std::string_view name) {
  if (equal_ignoring_case(name, "nan")) return true;
  if (!equal_ignoring_case(name, "qnan") && !equal_ignoring_case(name, "snan")) return false;
  const char* const closing = skip(name.data() + name.size() + 1, is_name_character);
  return closing[0] == ')' && closing[1] == '.';
}

}  // namespace

Parser::Parser(std::string_view encoding, Vocabulary vocabulary, Faults& faults)
    : vocabulary_(std::move(vocabulary)), faults_(faults), strings_(encoding, faults) {}

void Parser::start(const Statement& statement, Arena& arena) {
  at_ = statement.begin;
  end_ = statement.end;
  arena_ = &arena;
  depth_ = 0;
  stack_.clear();
}

bool Parser::at_end() {
  at_ = skip_blanks(at_);
  return at_ >= end_;
}

void Parser::expect_end() {
  if (!at_end()) faults_.expected("';'", at_);
}

void Parser::parse_record(const Statement& statement, Arena& arena, Record& record) {
  start(statement, arena);
  partials_.clear();
  record.is_complex = !at_end() && *at_ == '(';
  if (record.is_complex) {
    const char* const opening = at_++;
    do {
      parse_partial();
      for (at_ = skip_blanks(at_); *at_ == ','; at_ = skip_blanks(at_ + 1)) {
        faults_.tolerate(Lapse::stray_comma, at_, "a comma between partial entities is ignored");
      }
    } while (*at_ != ')');
    ++at_;
    sort_partials(opening);
  } else {
    parse_partial();
  }
  expect_end();
  record.partials = partials_;
  record.values = pop_from(0);
}

void Parser::parse_partial() {
  const std::string_view name = parse_name();
  const std::size_t first = stack_.size();
  parse_sequence(Sequence::parameters);
  partials_.push_back({name, static_cast<std::uint32_t>(stack_.size() - first)});
}

void Parser::sort_partials(const char* start) {
  const auto by_name = [](const Partial& left, const Partial& right) {
    return left.name < right.name;
  };
  if (std::is_sorted(partials_.begin(), partials_.end(), by_name)) return;
  // Some exporters sort in lower case, where the underscore comes before the letters, and a file
  // with short names may be in order of those.
  const auto in_lower_case = [](const Partial& left, const Partial& right) {
    return to_lower(left.name) < to_lower(right.name);
  };
  if (vocabulary_.short_names == nullptr &&
      !std::is_sorted(partials_.begin(), partials_.end(), in_lower_case)) {
    faults_.tolerate(Lapse::partial_order, start, "the partial entities are not in order of name");
  }
  const std::vector<Value> values = std::exchange(stack_, {});
  std::multimap<std::string_view, std::span<const Value>> sorted;
  std::size_t first = 0;
  for (const Partial& partial : partials_) {
    sorted.emplace(partial.name, std::span(values).subspan(first, partial.value_count));
    first += partial.value_count;
  }
  partials_.clear();
  for (const auto& [name, own_values] : sorted) {
    partials_.push_back({name, static_cast<std::uint32_t>(own_values.size())});
    stack_.insert(stack_.end(), own_values.begin(), own_values.end());
  }
}

std::string_view Parser::parse_name() {
  if (at_end() || !starts_name(*at_)) faults_.expected("an entity's name", at_);
  char* const first = at_;
  at_ = end_of_capitals(at_ + 1);
  if (is_small_letter(*at_) || is_small_letter(*first)) {
    at_ = skip(at_, is_name_character);
    capitalize(first, at_);
  }
  const std::string_view name(first, at_);
  if (name.size() > longest_word) faults_.over_limit(first, "name", longest_word);
  if (vocabulary_.short_names == nullptr) return name;
  const auto known = vocabulary_.short_names->find(name);
  return known != vocabulary_.short_names->end() ? known->second : name;
}

void Parser::capitalize(char* first, char* last) {
  const std::string_view written(first, last);
  if (std::none_of(first, last, is_small_letter)) return;
  faults_.tolerate(Lapse::letter_case, first, "{} is not in capitals", written);
  to_upper(written).copy(first, written.size());
}

std::span<const Value> Parser::parse_parameters() {
  const std::size_t first = stack_.size();
  parse_sequence(Sequence::parameters);
  return pop_from(first);
}

void Parser::parse_sequence(Sequence sequence) {
  at_ = skip_blanks(at_);
  if (*at_ != '(') faults_.expected("'('", at_);
  const std::size_t first = stack_.size();
  at_ = skip_blanks(at_ + 1);
  while (*at_ != ')') {
    if (*at_ == ',') {
      tolerate_empty_place(sequence, first);
    } else {
      stack_.push_back(parse_value());
      at_ = skip_blanks(at_);
      if (*at_ == ')') break;
      if (*at_ != ',') faults_.expected("',' or ')'", at_);
    }
    const char* const comma = at_;
    at_ = skip_blanks(at_ + 1);
    if (*at_ == ')') faults_.tolerate(Lapse::stray_comma, comma, "a comma before ')' is ignored");
  }
  ++at_;
}

// In (#1,,#2) the comma is simply dropped. In (1.,,3.), or among attributes, a value's meaning
// depends on its place, so the gap becomes $ and the later values stay where they were written.
void Parser::tolerate_empty_place(Sequence sequence, std::size_t first) {
  const bool is_among_members = stack_.size() == first || stack_.back().is(ValueKind::reference);
  if (sequence == Sequence::aggregate && is_among_members) {
    faults_.tolerate(Lapse::stray_comma, at_, "a stray comma is ignored");
  } else {
    faults_.tolerate(Lapse::stray_comma, at_, "the empty place before this comma is read as $");
    stack_.emplace_back();
  }
}

std::span<const Value> Parser::pop_from(std::size_t first) {
  const auto values = arena_->copy(std::span<const Value>(stack_).subspan(first));
  stack_.resize(first);
  return values;
}

Value Parser::parse_value() {
  if (at_end()) faults_.expected("a value", at_);
  if (*at_ == '\'') return parse_string();
  if (*at_ == '"') return parse_binary();
  if (*at_ == '(') return parse_nested();
  if (starts_name(*at_)) {
    char* const name_end = skip(at_ + 1, is_name_character);
    const bool is_typed = *skip_blanks(name_end) == '(' && !is_printed_nan({at_, name_end});
    if (is_typed) return parse_nested();
  }
  return parse_word();
}

Value Parser::parse_nested() {
  if (++depth_ > max_nesting) {
    faults_.refuse(codes::limit, at_,
                   fmt::format("values nest deeper than the limit of {}", max_nesting));
  }
  Value value;
  if (*at_ == '(') {
    const std::size_t first = stack_.size();
    parse_sequence(Sequence::aggregate);
    value = Value::of_list(pop_from(first));
  } else {
    value = parse_typed();
  }
  --depth_;
  return value;
}

Value Parser::parse_typed() {
  const char* const first = at_;
  const std::string_view name = arena_->copy(parse_name());
  const std::span<const Value> inner = parse_parameters();
  if (inner.size() == 1) return Value::of_typed(name, inner.front(), *arena_);
  faults_.tolerate(Lapse::unreadable_value, first,
                   "{} does not wrap exactly one value, and is kept as written", {first, at_});
  std::string text(name);
  write_value(text, Value::of_list(inner));
  return Value::of_text(ValueKind::verbatim, arena_->copy(text));
}

Value parse_value(std::string_view text, Arena& arena,
                  const std::function<Index(std::uint64_t)>& resolve) {
  std::string copy = padded(text);
  Faults faults(nullptr, false);
  Parser parser("UTF-8", {.resolve = resolve}, faults);
  parser.start({copy.data(), copy.data() + text.size()}, arena);
  const Value value = parser.parse_value();
  parser.expect_end();
  return value;
}

}  // namespace stepdb::part21
