#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::part21 {

/// The part of a file's text that is being read. Part 21 lets a line break stand anywhere, even
/// inside a token, so the window leaves out every control character but the tab, and remembers
/// where the lines were. UTF-16 and UTF-32 come as UTF-8. The text may be written over.
class Window {
 public:
  explicit Window(const Input& input);

  char* begin() const { return bytes_.get(); }
  /// A null stands here, and nowhere before. `text_padding` follows it.
  char* end() const { return bytes_.get() + size_; }

  /// Drops the text before `first`, which moves to begin(), and adds at least as much again as is
  /// left, so that scanning that anew takes linear time in all. False if the file had no more.
  bool slide(const char* first);

  /// Quick for places that are asked for in order.
  std::uint64_t line_of(const char* at) const { return line_around(at).number; }
  Location locate(const char* at) const;
  /// Some of the text, in the lines that it was written in.
  std::string with_line_breaks(const char* first, const char* last) const;

  /// A place before `limit`, not given before, where a control character other than a line or page
  /// break was left out; or null.
  const char* take_control_before(const char* limit) {
    return controls_.empty() || controls_.front() >= offset_of(limit) ? nullptr : take_control();
  }

  const std::string& file_name() const { return name_; }
  /// "UTF-16LE" or the like; "" for a file of single bytes.
  const std::string& wide_encoding() const { return wide_encoding_; }

 private:
  /// Offsets count the bytes that are not left out, from the start of the file.
  struct Line {
    std::uint64_t offset;
    std::uint64_t number;
  };

  std::uint64_t offset_of(const char* at) const { return dropped_ + (at - begin()); }
  const Line& line_around(const char* at) const {
    const std::uint64_t offset = offset_of(at);
    const Line* line = &lines_[recent_line_];
    while (line->offset > offset) --line;
    while (line != &lines_.back() && line[1].offset <= offset) ++line;
    recent_line_ = static_cast<std::size_t>(line - lines_.data());
    return *line;
  }
  const char* take_control();
  void reserve(std::size_t capacity);
  void keep_text(std::string_view raw);
  void add_lines(std::uint64_t offset, std::size_t count);

  std::string name_;
  std::string wide_encoding_;
  std::unique_ptr<ByteStream> stream_;
  std::vector<char> raw_;
  std::unique_ptr<char, void (*)(void*)> bytes_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  std::uint64_t dropped_ = 0;

  std::vector<Line> lines_ = {{0, 1}};
  mutable std::size_t recent_line_ = 0;
  bool ended_with_return_ = false;
  std::deque<std::uint64_t> controls_;
};

}  // namespace stepdb::part21
