#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "part21/scanning/scanner.hpp"

namespace stepdb::part21 {

/// One thing that a file holds.
struct Item {
  enum class Kind : std::uint8_t {
    header_record,
    header_end,
    anchor,
    reference,
    data_start,  ///< The statement is what follows DATA.
    instance,    ///< The statement is what follows the equals sign.
  };

  Kind kind = Kind::instance;
  Statement statement;
  std::uint64_t number = 0;  ///< Of an instance.
  std::uint64_t line = 0;    ///< Of an instance.
};

/// Follows a file's sections from its first marker to its last, and flattens scopes.
class Sections {
 public:
  /// Refuses a file that is not Part 21.
  Sections(const Input& input, bool is_strict, bool knows_print_directives);
  Sections(const Sections&) = delete;
  Sections& operator=(const Sections&) = delete;

  /// False after the end marker. The item's text lasts until the next call.
  bool next(Item& item);

  const Window& window() const { return window_; }
  Faults& faults() { return faults_; }
  /// What the items' strings are in, given the file's encoding: the window decodes the wide ones.
  std::string string_encoding(const std::string& file_encoding) const {
    return window_.wide_encoding().empty() ? file_encoding : "UTF-8";
  }
  bool has_byte_order_mark() const { return has_byte_order_mark_; }
  /// As Envelope has them; complete once next() has returned false.
  const std::string& signatures() const { return signatures_; }

 private:
  enum class Place : std::uint8_t { header, between, anchors, references, data, end };

  void read_start_marker(const Input& input);
  bool read_marker(Item& item);
  bool read_instance(Item& item);
  void read_scope_end(Item& item);
  void read_signature();
  void read_after_end();

  bool marker_follows(std::string_view keyword);
  void enter(Place place);
  void take_semicolon();
  Statement nothing() const;

  Window window_;
  Faults faults_;
  Scanner scanner_;
  Place place_ = Place::header;
  bool has_ended_header_ = false;
  bool has_content_section_ = false;
  bool has_byte_order_mark_ = false;
  std::vector<std::uint64_t> scope_owners_;
  std::string signatures_;
};

/// The number of the "#12" or "@12" at `at`, which moves on to just after the equals sign.
std::uint64_t take_instance_name(char*& at, Faults& faults);

}  // namespace stepdb::part21
