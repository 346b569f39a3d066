#pragma once

#include <map>
#include <string>
#include <vector>

#include "part21/envelope.hpp"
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

/// An entry of the REFERENCE section that stands for an instance.
struct ExternalReference {
  std::uint64_t number = 0;
  std::string address;  ///< What stands between < and >.
};
std::vector<ExternalReference> references_in(const Envelope& envelope);

/// By name, the numbers of the instances that the ANCHOR section names.
std::map<std::string, std::uint64_t> anchors_in(const Envelope& envelope);

/// The two halves of "file#anchor", with escapes such as %20 decoded.
struct Address {
  std::string file;
  std::string anchor;
};
Address split_address(std::string_view address);

}  // namespace stepdb::part21
