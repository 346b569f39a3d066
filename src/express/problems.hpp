#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb::express {

/// Everything that the compiler can object to. problems.cpp has the code of each.
enum class Problem : std::uint8_t {
  syntax,
  too_deep,
  no_schema,
  missing_schema,
  undefined_name,
  duplicate_name,
  wrong_kind,
  cyclic_definition,
  bad_redeclaration,
  argument_count,
  misplaced,
  limit,
};

std::string code_of(Problem problem);

/// What is wrong, and with which piece of the text.
struct Flaw {
  Problem problem = Problem::syntax;
  std::string_view source;
  std::string message;
};

/// Finds the lines and columns of places in one text. Asked in order, it reads the text once.
class Locator {
 public:
  Locator(std::string file, std::string_view text);

  bool holds(std::string_view source) const;
  /// `source` is held, and starts no earlier than the last one did.
  Location locate(std::string_view source);

 private:
  std::string_view text_;
  const char* reached_;
  Location location_;
};

/// Collects flaws, so that one run reports many.
class Problems {
 public:
  void error(Flaw flaw);
  void warning(Flaw flaw);

  bool has_errors() const { return error_count_ != 0; }
  /// There are so many errors that more would not help.
  bool is_full() const { return error_count_ >= max_errors; }

  /// In the order of the texts. A flaw that is in none of them has no location.
  std::vector<Diagnostic> diagnostics(std::vector<Locator> texts) const;

 private:
  static constexpr std::size_t max_errors = 100;

  struct Entry {
    Severity severity;
    Flaw flaw;
  };

  std::vector<Entry> entries_;
  std::size_t error_count_ = 0;
};

}  // namespace stepdb::express
