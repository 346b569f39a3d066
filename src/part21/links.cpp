#include "part21/links.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/text.hpp"
#include "part21/parsing/sections.hpp"
#include "part21/scanning/characters.hpp"
#include "part21/writer.hpp"

namespace stepdb::part21 {
namespace {

std::string percent_decoded(std::string_view text) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned char byte = 0;
    const char* const digits = text.data() + i + 1;
    if (text[i] == '%' && i + 2 < text.size() &&
        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      bytes += static_cast<char>(byte);
      i += 2;
    } else {
      bytes += text[i];
    }
  }
  return well_formed(bytes);
}

}  // namespace

LinkReader::LinkReader(std::string_view encoding, const NumberIndex& numbers, Faults& faults)
    : numbers_(numbers), faults_(faults), strings_(encoding, faults) {}

void LinkReader::add_anchor(const Statement& statement) {
  constexpr ByteSet is_item_sign("#@$.+-\"(),{}:");
  const char* at = skip_blanks(copy_uri(statement.begin, statement.end, anchors_));
  if (*at != '=') faults_.expected("'='", at);
  anchors_ += '=';
  for (++at; (at = skip_blanks(at)) < statement.end;) {
    if (*at == '<') {
      at = copy_uri(at, statement.end, anchors_);
    } else if (*at == '\'') {
      const char* const closing = string_end(at);
      write_value(anchors_, Value::of_text(ValueKind::string, strings_.decode({at + 1, closing})));
      at = closing + 1;
    } else if (is_name_character(*at) || is_item_sign(*at)) {
      const auto number =
          *at == '#' ? parse_unsigned({at + 1, skip(at + 1, is_digit)}) : std::nullopt;
      if (number && numbers_.find(*number) == dangling) {
        faults_.tolerate(Lapse::dangling_anchor, at, "this anchor names #{}, which is not defined",
                         std::to_string(*number));
      }
      anchors_ += *at++;
    } else {
      faults_.expected("an anchor's value", at);
    }
  }
  anchors_ += ";\n";
}

void LinkReader::add_reference(const Statement& statement) {
  char* at = statement.begin;
  const char sign = *at;
  if (sign != '#' && sign != '@') faults_.expected("a reference such as #5=<uri>", at);
  references_ += fmt::format("{}{}=", sign, take_instance_name(at, faults_));
  const char* const rest = skip_blanks(copy_uri(skip_blanks(at), statement.end, references_));
  if (rest < statement.end) faults_.expected("';'", rest);
  references_ += ";\n";
}

const char* LinkReader::copy_uri(const char* at, const char* end, std::string& text) {
  const char* const closing = std::find(at, end, '>');
  if (*at != '<' || closing == end) faults_.expected("a name or address between < and >", at);
  for (const char byte : strings_.transcode({at, closing + 1})) {
    const auto code = static_cast<unsigned char>(byte);
    text += code >= ' ' && code <= '~' ? std::string(1, byte) : fmt::format("%{:02X}", code);
  }
  return closing + 1;
}

std::string LinkReader::anchor_section() const {
  return anchors_.empty() ? "" : "ANCHOR;\n" + anchors_ + "ENDSEC;\n";
}

std::string LinkReader::reference_section() const {
  return references_.empty() ? "" : "REFERENCE;\n" + references_ + "ENDSEC;\n";
}

std::vector<ExternalReference> references_in(const Envelope& envelope) {
  std::vector<ExternalReference> references;
  for (const std::string_view line : split(envelope.references, '\n')) {
    const std::size_t middle = line.find("=<");
    if (!line.starts_with('#') || middle == line.npos || !line.ends_with(">;")) continue;
    if (const auto number = parse_unsigned(line.substr(1, middle - 1)))
      references.push_back(
          {*number, std::string(line.substr(middle + 2, line.size() - middle - 4))});
  }
  return references;
}

std::map<std::string, std::uint64_t> anchors_in(const Envelope& envelope) {
  std::map<std::string, std::uint64_t> anchors;
  for (const std::string_view line : split(envelope.anchors, '\n')) {
    const std::size_t end = line.find('>');
    if (!line.starts_with('<') || end == line.npos || line.substr(end, 3) != ">=#") continue;
    const std::string_view value = line.substr(end + 3);
    if (const auto number = parse_unsigned(value.substr(0, value.find_first_of("{;"))))
      anchors.emplace(percent_decoded(line.substr(1, end - 1)), *number);
  }
  return anchors;
}

Address split_address(std::string_view address) {
  const std::size_t sign = address.find('#');
  return {percent_decoded(address.substr(0, sign)),
          sign == address.npos ? "" : percent_decoded(address.substr(sign + 1))};
}

}  // namespace stepdb::part21
