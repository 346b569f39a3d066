#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "part21/scanning/window.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::part21 {

/// The sorts of fault in a file's text that reading tolerates. Each is the `rule` of a finding.
enum class Lapse : std::uint8_t {
  byte_order_mark,
  wide_encoding,
  guessed_encoding,
  undecodable_bytes,
  control_character,
  unusual_space,
  stray_backslash,
  stray_apostrophe,
  malformed_directive,
  letter_case,
  loose_number,
  unreadable_value,
  stray_comma,
  stray_semicolon,
  missing_semicolon,
  partial_order,
  instance_zero,
  repeated_instance,
  scope,
  section_marker,
  dangling_anchor,
  leading_content,
  trailing_content,
  header,
};

/// Where the stages of reading say what is wrong with a file. Places are pointers into the window.
class Faults {
 public:
  /// Without a window, the text being read is not a file's, and has no places.
  Faults(const Window* window, bool is_strict) : window_(window), is_strict_(is_strict) {}

  /// Records a lapse, or refuses the file if reading is strict. `{}` in `message` stands for the
  /// start of `text`.
  void tolerate(Lapse sort, const char* at, std::string_view message, std::string_view text = {});

  [[noreturn]] void refuse(const char* code, const char* at, const std::string& message) const;
  /// Refuses a record that has something else at `at` than `expected`.
  [[noreturn]] void expected(std::string_view expected, const char* at) const;
  [[noreturn]] void over_limit(const char* at, std::string_view thing, std::size_t bytes) const;

  /// The instance that the next faults are in.
  void set_instance(std::optional<std::uint64_t> number) { instance_ = number; }

  std::vector<Finding> findings() const;

 private:
  const Window* window_;
  bool is_strict_;
  std::optional<std::uint64_t> instance_;
  std::vector<Finding> listed_;
  std::array<std::uint64_t, static_cast<std::size_t>(Lapse::header) + 1> counts_ = {};
};

}  // namespace stepdb::part21
