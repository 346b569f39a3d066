#pragma once

#include <set>
#include <string>

#include "part21/envelope.hpp"
#include "part21/parsing/parser.hpp"

namespace stepdb::part21 {

/// Takes what it can from the records of a HEADER section, and reports their faults.
class HeaderReader {
 public:
  HeaderReader(std::string_view encoding, Faults& faults);

  void add(const Statement& statement);
  /// Reports the records that are missing before `at`.
  void finish(const char* at);

  const Header& header() const { return header_; }
  /// As Envelope has it.
  const std::string& text() const { return text_; }

 private:
  void add_record(const char* at, const std::string& name, std::span<const Value> values);

  Faults& faults_;
  Parser parser_;
  Header header_;
  std::string text_;
  std::set<std::string, std::less<>> seen_;
};

}  // namespace stepdb::part21
