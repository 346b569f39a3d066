#pragma once

#include <string>

#include "part21/number_index.hpp"
#include "part21/scanning/scanner.hpp"
#include "part21/scanning/strings.hpp"

namespace stepdb::part21 {

/// Keeps the entries of edition 3's ANCHOR and REFERENCE sections, which link files to each other.
/// No link is followed.
class LinkReader {
 public:
  LinkReader(std::string_view encoding, const NumberIndex& numbers, Faults& faults);

  /// <name>=#12{tag:'value'}
  void add_anchor(const Statement& statement);
  /// #5=<uri> or @6=<uri>
  void add_reference(const Statement& statement);

  /// As Envelope has them.
  std::string anchor_section() const;
  std::string reference_section() const;

 private:
  /// Appends the <uri> at `at` in ASCII, and returns its end.
  const char* copy_uri(const char* at, const char* end, std::string& text);

  const NumberIndex& numbers_;
  Faults& faults_;
  StringDecoder strings_;
  std::string anchors_;
  std::string references_;
};

}  // namespace stepdb::part21
