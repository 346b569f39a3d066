#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "part21/reader.hpp"
#include "part21/scanning/scanner.hpp"
#include "part21/scanning/strings.hpp"

namespace stepdb::part21 {

/// What the words of a record stand for.
struct Vocabulary {
  const NumberIndex* numbers = nullptr;
  std::function<Index(std::uint64_t)> resolve;  ///< Asked where there are no `numbers`.
  const decltype(ReadOptions::short_names)* short_names = nullptr;
};

/// Makes values of a statement's text, whose names it turns to capitals in place.
class Parser {
 public:
  Parser(std::string_view encoding, Vocabulary vocabulary, Faults& faults);

  /// What follows an instance's equals sign. Sets the record's partials and values.
  void parse_record(const Statement& statement, Arena& arena, Record& record);

  /// To read a statement piece by piece.
  void start(const Statement& statement, Arena& arena);
  bool at_end();
  void expect_end();
  const char* position() const { return at_; }
  std::string_view parse_name();
  std::span<const Value> parse_parameters();
  Value parse_value();

 private:
  enum class Sequence : std::uint8_t { parameters, aggregate };

  void parse_partial();
  void sort_partials(const char* start);
  /// Pushes the values between parentheses on the stack.
  void parse_sequence(Sequence sequence);
  void tolerate_empty_place(Sequence sequence, std::size_t first);
  std::span<const Value> pop_from(std::size_t first);

  Value parse_nested();
  Value parse_typed();
  Value parse_string();
  Value parse_binary();
  Value parse_word();
  Value parse_unusual_word(char* start);
  Value reference_to(std::uint64_t number) const;
  Value verbatim(std::string_view text);
  void capitalize(char* first, char* last);

  Vocabulary vocabulary_;
  Faults& faults_;
  StringDecoder strings_;
  std::vector<Value> stack_;
  std::vector<Partial> partials_;

  char* at_ = nullptr;
  char* end_ = nullptr;
  Arena* arena_ = nullptr;
  int depth_ = 0;
};

}  // namespace stepdb::part21
