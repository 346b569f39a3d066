#include "base/io/encoding.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/io/code_page.hpp"
#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

class DecodedStream : public ByteStream {
 public:
  DecodedStream(std::unique_ptr<ByteStream> bytes, std::string_view encoding)
      : bytes_(std::move(bytes)), transcoder_(encoding) {}

  std::size_t read(std::span<char> buffer) override {
    while (given_ == text_.size()) {
      const std::string more = read_start(*bytes_, std::size_t{1} << 16);
      if (more.empty()) return 0;
      undecoded_ += more;
      std::string_view rest = undecoded_;
      text_.clear();
      given_ = 0;
      transcoder_.append_whole_characters(text_, rest);
      undecoded_.erase(0, undecoded_.size() - rest.size());
    }
    const std::size_t count = text_.copy(buffer.data(), buffer.size(), given_);
    given_ += count;
    return count;
  }

 private:
  std::unique_ptr<ByteStream> bytes_;
  Transcoder transcoder_;
  std::string undecoded_;
  std::string text_;
  std::size_t given_ = 0;
};

/// Calls `visit` with each line and its end, which is LF, CR LF or CR, or nothing for the last.
template <typename Visit>
void for_each_line(std::string_view bytes, Visit visit) {
  while (!bytes.empty()) {
    const auto length = static_cast<std::size_t>(
        std::ranges::find_if(bytes, [](char c) { return c == '\n' || c == '\r'; }) - bytes.begin());
    const std::string_view end = bytes.substr(length, bytes.substr(length, 2) == "\r\n" ? 2 : 1);
    visit(bytes.substr(0, length), end);
    bytes.remove_prefix(length + end.size());
  }
}

std::string_view without_byte_order_mark(std::string_view text) {
  return text.substr(text.starts_with(utf8_byte_order_mark) ? utf8_byte_order_mark.size() : 0);
}

EncodingGuess guess_from_lines(std::string_view bytes) {
  EncodingGuess guess;
  for_each_line(bytes, [&](std::string_view line, std::string_view) { guess.add(line); });
  return guess;
}

/// Reads text in its likeliest encoding, and is certain only where the other likely ones agree.
class CarefulDecoder {
 public:
  explicit CarefulDecoder(const EncodingGuess& guess) {
    for (const std::string& encoding : guess.likely_encodings()) readers_.emplace_back(encoding);
  }

  DecodedText decode(std::string_view bytes) {
    DecodedText decoded;
    decoded.is_certain = readers_.front().append(decoded.text, bytes);
    for (std::size_t i = 1; i < readers_.size() && decoded.is_certain; ++i) {
      std::string other;
      readers_[i].append(other, bytes);
      decoded.is_certain = other == decoded.text;
    }
    return decoded;
  }

 private:
  std::vector<Transcoder> readers_;
};

}  // namespace

std::string wide_encoding_of(std::string_view start) {
  if (start.size() < 4) return "";
  std::string shape;
  for (const char byte : start.substr(0, 4)) shape += byte == 0 ? '0' : 'x';
  if (start.starts_with("\xFF\xFE")) return shape == "xx00" ? "UTF-32LE" : "UTF-16LE";
  if (start.starts_with("\xFE\xFF") || shape == "0x0x") return "UTF-16BE";
  if (shape == "x0x0") return "UTF-16LE";
  if (shape == "x000") return "UTF-32LE";
  if (shape == "000x" || (shape == "00xx" && start.substr(2, 2) == "\xFE\xFF")) return "UTF-32BE";
  return "";
}

std::unique_ptr<ByteStream> decode_stream(std::unique_ptr<ByteStream> bytes,
                                          std::string_view encoding) {
  return std::make_unique<DecodedStream>(std::move(bytes), encoding);
}

std::string decode_text(std::string_view bytes, std::string_view declared) {
  std::string text;
  if (const std::string wide = wide_encoding_of(bytes); !wide.empty()) {
    Transcoder(wide).append(text, bytes);
    return std::string(without_byte_order_mark(text));
  }
  if (!declared.empty() && !bytes.starts_with(utf8_byte_order_mark)) {
    Transcoder(declared).append(text, bytes);
    return text;
  }
  bytes = without_byte_order_mark(bytes);
  if (is_ascii(bytes)) return std::string(bytes);
  Transcoder transcoder(guess_from_lines(bytes).encoding());
  for_each_line(bytes, [&](std::string_view line, std::string_view end) {
    transcoder.append(text, line);
    text += end;
  });
  return text;
}

std::string decode_without_guessing(std::string bytes) {
  if (!wide_encoding_of(bytes).empty()) bytes = decode_text(bytes);
  if (bytes.starts_with(utf8_byte_order_mark)) bytes.erase(0, utf8_byte_order_mark.size());
  return bytes;
}

std::vector<DecodedText> decode_lines(std::string_view bytes) {
  std::string narrowed;
  bool is_sound = true;
  if (const std::string wide = wide_encoding_of(bytes); !wide.empty()) {
    is_sound = Transcoder(wide).append(narrowed, bytes);
    bytes = narrowed;
  }
  constexpr char dos_end_of_file = '\x1A';
  if (bytes.ends_with(dos_end_of_file)) bytes.remove_suffix(1);
  bytes = without_byte_order_mark(bytes);
  CarefulDecoder decoder(guess_from_lines(bytes));
  std::vector<DecodedText> lines;
  for_each_line(bytes, [&](std::string_view line, std::string_view) {
    // Files that were joined have a mark at the start of each.
    DecodedText& decoded = lines.emplace_back(decoder.decode(without_byte_order_mark(line)));
    // A zero byte is no text, or is UTF-16 that was added to a narrow file.
    if (!is_sound || line.find('\0') != std::string_view::npos) decoded.is_certain = false;
  });
  return lines;
}

DecodedText decode_phrase(std::string_view bytes) {
  if (is_utf8(bytes)) return {std::string(bytes)};
  return CarefulDecoder(guess_from_lines(bytes)).decode(bytes);
}

const std::string& DecodedText::certain(std::string_view what, const Location& place) const {
  constexpr std::size_t longest_quote = 80;
  if (is_certain) return text;
  throw Error(
      Failure::usage, codes::unknown_encoding,
      fmt::format("{} is not UTF-8, and its encoding cannot be told for certain (it may "
                  "read '{}'); {} it as UTF-8",
                  what, abbreviated(text, longest_quote), place.file.empty() ? "give" : "save"),
      place);
}

}  // namespace stepdb
