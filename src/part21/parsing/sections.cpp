#include "part21/parsing/sections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "part21/parsing/foreign_files.hpp"
#include "part21/scanning/characters.hpp"
#include "part21/scanning/numbers.hpp"
#include "transport/container.hpp"

namespace stepdb::part21 {
namespace {

constexpr std::string_view start_marker = "ISO-10303-21";
constexpr std::string_view end_marker = "END-ISO-10303-21";

/// How far into a file its start marker is looked for.
constexpr std::size_t longest_preamble = 4096;

[[noreturn]] void refuse_as_foreign(const Input& input, const std::string& message) {
  throw Error(Failure::refused, codes::not_part_21, message, {input.name(), 1, 1});
}

}  // namespace

std::uint64_t take_instance_name(char*& at, Faults& faults) {
  char* const digits = skip_blanks(at + 1);
  char* digits_end = digits;
  const std::optional<std::uint64_t> taken = take_instance_number(digits_end);
  if (digits == digits_end) faults.expected("an instance's number", digits);
  if (!taken)
    faults.refuse(codes::limit, at, "this instance's number is above the limit of 2^63 - 1");
  const std::uint64_t number = *taken;
  faults.set_instance(number);
  if (digits != at + 1) faults.tolerate(Lapse::loose_number, at, "a space after # is ignored");
  if (number == 0) faults.tolerate(Lapse::instance_zero, at, "instances are numbered from 1");
  at = skip_blanks(digits_end);
  if (*at != '=') faults.expected("'='", at);
  ++at;
  return number;
}

Sections::Sections(const Input& input, bool is_strict, bool knows_print_directives)
    : window_(input),
      faults_(&window_, is_strict),
      scanner_(window_, faults_, knows_print_directives) {
  has_byte_order_mark_ = scanner_.peek(utf8_byte_order_mark.size()) == utf8_byte_order_mark;
  if (has_byte_order_mark_) scanner_.advance(utf8_byte_order_mark.size());
  read_start_marker(input);
  if (!window_.wide_encoding().empty()) {
    faults_.tolerate(Lapse::wide_encoding, window_.begin(),
                     "the file is in {}, which Part 21 does not allow", window_.wide_encoding());
  } else if (has_byte_order_mark_) {
    faults_.tolerate(Lapse::byte_order_mark, window_.begin(), "a byte-order mark is ignored");
  }
  scanner_.skip_space();
  if (scanner_.accept("HEADER")) {
    take_semicolon();
  } else if (!scanner_.peek(longest_word).empty()) {
    faults_.tolerate(Lapse::section_marker, scanner_.position(), "HEADER; is missing");
  }
}

void Sections::read_start_marker(const Input& input) {
  // Some kinds are known by bytes that the window leaves out, others only once they are decoded.
  std::string_view kind = foreign_kind(read_start(*unpacked(input), 512));
  if (kind.empty()) kind = foreign_kind(scanner_.peek(64));
  if (!kind.empty()) refuse_as_foreign(input, fmt::format("not a Part 21 file: this is {}", kind));
  if (!scanner_.skip_space() && scanner_.peek(1).empty()) {
    throw Error(Failure::refused, codes::empty_file, "the file is empty: it has no text",
                {input.name()});
  }

  if (scanner_.accept(start_marker)) {
    take_semicolon();
    return;
  }
  const std::string start = to_upper(scanner_.peek(longest_preamble));
  if (start.starts_with("HEADER;")) {
    faults_.tolerate(Lapse::section_marker, scanner_.position(), "{}; is missing", start_marker);
    return;
  }
  const std::size_t offset = start.find(start_marker);
  if (offset == std::string::npos && (start_marker.starts_with(start) || start.starts_with("/*"))) {
    faults_.refuse(codes::truncated_file, scanner_.position(),
                   "the file is truncated before its header");
  }
  if (start.find("HEADER;", offset) == std::string::npos) {
    refuse_as_foreign(input, "not a Part 21 (STEP) file: it does not start with ISO-10303-21;");
  }
  faults_.tolerate(Lapse::leading_content, scanner_.position(),
                   "the text before ISO-10303-21; is ignored");
  scanner_.advance(offset);
  scanner_.accept(start_marker);
  take_semicolon();
}

bool Sections::next(Item& item) {
  while (place_ != Place::end) {
    faults_.set_instance(std::nullopt);
    if (*scanner_.position() != '#' && !scanner_.skip_space()) {
      faults_.refuse(
          codes::truncated_file, scanner_.position(),
          *scanner_.position() == '\0'
              ? "the file is truncated: it ends before END-ISO-10303-21;"
              : "the file is truncated, or the comment that starts here is never closed");
    }
    const bool is_instance = *scanner_.position() == '#' && place_ != Place::references;
    if (is_instance && place_ == Place::data) {
      if (read_instance(item)) return true;
    } else if (read_marker(item)) {
      return true;
    }
  }
  return false;
}

/// Reads anything but an instance in its place. False if that gave no item.
bool Sections::read_marker(Item& item) {
  const char first = *scanner_.position();
  if (first == ';') {
    faults_.tolerate(Lapse::stray_semicolon, scanner_.position(), "a stray semicolon is ignored");
    scanner_.advance(1);
    return false;
  }
  if (scanner_.accept("ENDSEC")) {
    if (!scope_owners_.empty())
      faults_.expected("ENDSCOPE before this ENDSEC", scanner_.position());
    if (place_ == Place::between) {
      faults_.tolerate(Lapse::section_marker, scanner_.position(), "this ENDSEC ends no section");
    }
    place_ = Place::between;
    take_semicolon();
    return false;
  }
  const bool starts_section = marker_follows("DATA") || marker_follows("ANCHOR") ||
                              marker_follows("REFERENCE") || marker_follows(end_marker);
  if (!has_ended_header_ && (place_ != Place::header || starts_section || first == '#')) {
    has_ended_header_ = true;
    item = {Item::Kind::header_end, nothing()};
    return true;
  }

  if (starts_section && scanner_.accept("DATA")) {
    enter(Place::data);
    item = {Item::Kind::data_start, scanner_.statement()};
    return true;
  }
  if (starts_section && scanner_.accept(end_marker)) {
    read_after_end();
    return false;
  }
  if (starts_section) {
    const bool is_anchor = scanner_.accept("ANCHOR");
    if (!is_anchor) scanner_.accept("REFERENCE");
    enter(is_anchor ? Place::anchors : Place::references);
    take_semicolon();
    return false;
  }
  if (place_ == Place::anchors || place_ == Place::references) {
    item = {place_ == Place::anchors ? Item::Kind::anchor : Item::Kind::reference,
            scanner_.statement(true)};
    return true;
  }
  if (first == '#') {
    faults_.tolerate(Lapse::section_marker, scanner_.position(), "DATA; is missing");
    enter(Place::data);
    item = {Item::Kind::data_start, nothing()};
    return true;
  }
  if (place_ == Place::header) {
    item = {Item::Kind::header_record, scanner_.statement()};
    return true;
  }
  if (place_ == Place::between && scanner_.accept("SIGNATURE")) {
    read_signature();
    return false;
  }
  if (!scope_owners_.empty() && scanner_.accept("ENDSCOPE")) {
    read_scope_end(item);
    return true;
  }
  // If not even a semicolon follows, this is the start of a marker and the file is truncated.
  faults_.expected(
      place_ == Place::data ? "an instance or ENDSEC" : "a section or END-ISO-10303-21",
      scanner_.statement().begin);
}

/// False if the instance opens a scope, so that its record is yet to come.
bool Sections::read_instance(Item& item) {
  item.kind = Item::Kind::instance;
  item.line = window_.line_of(scanner_.position());
  item.statement = scanner_.instance();
  char*& at = item.statement.begin;
  item.number = take_instance_name(at, faults_);
  at = skip_blanks(at);
  if (*at != '&') return true;

  if (!equal_ignoring_case(trim(item.statement.text()), "&SCOPE")) {
    faults_.expected("&SCOPE and an instance", at);
  }
  if (scope_owners_.size() == max_nesting) {
    faults_.refuse(codes::limit, at,
                   fmt::format("scopes nest deeper than the limit of {}", max_nesting));
  }
  faults_.tolerate(Lapse::scope, at, "the instances in this &SCOPE are read as ordinary ones");
  scope_owners_.push_back(item.number);
  return false;
}

void Sections::read_scope_end(Item& item) {
  item = {Item::Kind::instance, {}, scope_owners_.back(), window_.line_of(scanner_.position())};
  scope_owners_.pop_back();
  faults_.set_instance(item.number);
  item.statement = scanner_.statement();
  char*& at = item.statement.begin;
  at = skip_blanks(at);
  if (*at != '/') return;
  // The names that the scope exports: all of them are visible here.
  char* const list_end = std::find(at + 1, item.statement.end, '/');
  if (list_end == item.statement.end) faults_.expected("a list of instances between slashes", at);
  at = skip_blanks(list_end + 1);
}

void Sections::read_signature() {
  if (scanner_.skip_space() && *scanner_.position() == ';') scanner_.advance(1);
  const std::string content = well_formed(trim(scanner_.take_until("ENDSEC", "signature")));
  scanner_.accept("ENDSEC");
  take_semicolon();
  signatures_.append("SIGNATURE;\n").append(content).append("\nENDSEC;\n");
}

void Sections::read_after_end() {
  if (!has_content_section_) {
    faults_.tolerate(Lapse::section_marker, scanner_.position(), "the file has no DATA section");
  }
  enter(Place::end);
  take_semicolon();
  // Padding with control characters is no lapse: it changes nothing that the file says.
  scanner_.ignore_controls();
  while (scanner_.skip_space() && scanner_.accept("SIGNATURE")) read_signature();
  if (const std::string_view rest = scanner_.peek(longest_word); !rest.empty()) {
    faults_.tolerate(Lapse::trailing_content, scanner_.position(),
                     rest.find(start_marker) != std::string_view::npos &&
                             rest.find("HEADER;") != std::string_view::npos
                         ? "a second exchange structure follows the end marker, and is NOT read; "
                           "split the file to import it"
                         : "the text after the end marker is ignored: {}",
                     rest);
  }
  scanner_.skip_rest();
}

/// Whether `keyword` comes next, and is not just the start of a longer name.
bool Sections::marker_follows(std::string_view keyword) {
  const std::string_view next = scanner_.peek(keyword.size() + 1);
  return equal_ignoring_case(next.substr(0, keyword.size()), keyword) &&
         (keyword == end_marker || next.size() == keyword.size() ||
          !is_name_character(next.back()));
}

void Sections::enter(Place place) {
  if (!scope_owners_.empty()) faults_.expected("ENDSCOPE", scanner_.position());
  if (place_ != Place::between) {
    faults_.tolerate(Lapse::section_marker, scanner_.position(), "ENDSEC; is missing before this");
  }
  place_ = place;
  has_content_section_ = true;
}

void Sections::take_semicolon() {
  const bool has_more = scanner_.skip_space();
  if (has_more && *scanner_.position() == ';') {
    scanner_.advance(1);
  } else if (has_more || place_ == Place::end) {
    faults_.tolerate(Lapse::missing_semicolon, scanner_.position(), "a semicolon is missing");
  }
}

Statement Sections::nothing() const {
  return {scanner_.position(), scanner_.position()};
}

}  // namespace stepdb::part21
