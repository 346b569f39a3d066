#include "part21/writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <set>
#include <utility>

#include "base/io/encoding.hpp"
#include "base/io/transcoder.hpp"
#include "base/text.hpp"

namespace stepdb::part21 {
namespace {

template <typename Integer>
void write_integer(std::string& text, Integer number) {
  std::array<char, 24> digits;
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  text.append(digits.data(), end - digits.data());
}

/// The shortest digits that read back the same, with the point and the capital that Part 21 wants.
void write_real(std::string& text, double number) {
  std::array<char, 32> digits;
  const char* start = digits.data();
  const char* end = std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr;
  const char* exponent = std::find(start, end, 'e');
  text.append(start, exponent - start);
  if (std::find(start, exponent, '.') == exponent) text += '.';
  if (exponent != end) text.append("E").append(exponent + 1, end - exponent - 1);
}

void write_string(std::string& text, std::string_view rest) {
  int run_digits = 0;  // For each character of the open \X2\ or \X4\ run.
  text += '\'';
  while (!rest.empty()) {
    const char32_t character = take_utf8(rest).value_or(replacement_character);
    const int digits = character >= ' ' && character <= '~' ? 0 : character <= 0xFFFF ? 4 : 8;
    if (digits != run_digits) {
      if (run_digits != 0) text += "\\X0\\";
      if (digits != 0) text += digits == 4 ? "\\X2\\" : "\\X4\\";
      run_digits = digits;
    }
    for (int shift = 4 * digits - 4; shift >= 0; shift -= 4) {
      text += "0123456789ABCDEF"[character >> shift & 0xF];
    }
    if (digits == 0) text += static_cast<char>(character);
    if (character == '\'' || character == '\\') text += static_cast<char>(character);
  }
  if (run_digits != 0) text += "\\X0\\";
  text += '\'';
}

void write_list(std::string& text, std::span<const Value> values) {
  text += '(';
  for (const Value& value : values) {
    if (&value != values.data()) text += ',';
    write_value(text, value);
  }
  text += ')';
}

/// Only a value that is kept as written is not ASCII. From a DOS code page it may have a no-break
/// space, which in UTF-8 would be read as a space, and split the value or make it another.
void mask_unusual_spaces(std::string& text) {
  if (is_ascii(text)) return;
  std::string masked;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view space = rest.starts_with('\xC2') ? "\u00A0" : utf8_byte_order_mark;
    // The Scanner does not look for one among other such characters.
    const bool is_space =
        rest.starts_with(space) && (masked.empty() || (masked.back() & 0x80) == 0);
    masked += is_space ? "\uFFFD" : rest.substr(0, 1);
    rest.remove_prefix(is_space ? space.size() : 1);
  }
  text = std::move(masked);
}

}  // namespace

void write_value(std::string& text, const Value& value) {
  switch (value.kind()) {
    case ValueKind::unset:
      text += '$';
      break;
    case ValueKind::derived:
      text += '*';
      break;
    case ValueKind::integer:
      write_integer(text, value.integer());
      break;
    case ValueKind::real:
      write_real(text, value.real());
      break;
    case ValueKind::string:
      write_string(text, value.text());
      break;
    case ValueKind::enumeration:
      (text += '.').append(value.text()) += '.';
      break;
    case ValueKind::binary:
      (text += '"').append(value.text()) += '"';
      break;
    case ValueKind::reference:
      write_integer(text += '#', value.number());
      break;
    case ValueKind::list:
      write_list(text, value.items());
      break;
    case ValueKind::typed:
      write_list(text += value.type_name(), {&value.inner(), 1});
      break;
    case ValueKind::verbatim:
      text += value.text();
      break;
  }
}

void write_record(std::string& text, const Record& record) {
  write_integer(text += '#', record.number);
  text += record.is_complex ? "=(" : "=";
  std::size_t written = 0;
  for (const Partial& partial : record.partials) {
    write_list(text += partial.name, record.values.subspan(written, partial.value_count));
    written += partial.value_count;
  }
  text += record.is_complex ? ");\n" : ";\n";
}

Writer::Writer(Envelope envelope, ByteSink sink)
    : envelope_(std::move(envelope)), sink_(std::move(sink)) {
  text_ = "ISO-10303-21;\nHEADER;\n" + envelope_.header + "ENDSEC;\n" + envelope_.anchors +
          envelope_.references;
  std::set<std::string> schemas;
  for (const DataSection& section : envelope_.sections) {
    schemas.insert(schema_name_in(section_schema_entry(section.parameters)));
  }
  schemas.erase("");
  has_several_schemas_ = schemas.size() > 1;
}

void Writer::write(const Record& record) {
  if (envelope_.sections.empty()) envelope_.sections.emplace_back();
  while (room_in_section_ == 0 && sections_started_ < envelope_.sections.size()) {
    start_next_section();
  }
  if (room_in_section_ > 0) --room_in_section_;
  if (qualifier_.empty()) {
    write_record(text_, record);
  } else {
    const auto unqualified = [&](std::string_view name) {
      return name.starts_with(qualifier_) ? name.substr(qualifier_.size()) : name;
    };
    Record plain = record;
    renamed_values_.clear();
    renamer_.rename(plain, unqualified, renamed_values_);
    write_record(text_, plain);
  }
  if (text_.size() < std::size_t{1} << 18) return;
  mask_unusual_spaces(text_);
  sink_(text_);
  text_.clear();
}

void Writer::finish() {
  while (sections_started_ < envelope_.sections.size()) start_next_section();
  if (sections_started_ > 0) text_ += "ENDSEC;\n";
  mask_unusual_spaces(text_);
  sink_(text_.append("END-ISO-10303-21;\n").append(envelope_.signatures));
  text_.clear();
}

void Writer::start_next_section() {
  if (sections_started_ > 0) text_ += "ENDSEC;\n";
  const DataSection& section = envelope_.sections[sections_started_++];
  text_.append("DATA").append(section.parameters).append(";\n");
  room_in_section_ = section.instance_count;
  if (!has_several_schemas_) return;
  qualifier_ = schema_name_in(section_schema_entry(section.parameters));
  if (!qualifier_.empty()) qualifier_ += "__";
}

}  // namespace stepdb::part21
