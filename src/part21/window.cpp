#include "part21/window.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "base/encoding.hpp"

namespace stepdb::part21 {
namespace {

constexpr std::size_t bytes_per_read = std::size_t{1} << 16;

using Word = std::uint64_t;

/// How many of the eight bytes at `at` come before the first one below the space, or DEL.
std::size_t printable_prefix(const char* at) {
  constexpr Word ones = 0x0101010101010101;
  Word word = 0;
  std::memcpy(&word, at, sizeof word);
  // Adding one takes DEL round to 0 and the other controls to 1 to 32; no byte carries to the next.
  const Word shifted = ((word & ones * 0x7F) + ones) & ones * 0x7F;
  const Word controls = ~((shifted + ones * (0x80 - 33)) | word) & ones * 0x80;
  const bool is_little = std::endian::native == std::endian::little;
  return (is_little ? std::countr_zero(controls) : std::countl_zero(controls)) / 8;
}

}  // namespace

Window::Window(const Input& input)
    : name_(input.name()),
      wide_encoding_(wide_encoding_of(read_start(*input.unpacked(), 4))),
      stream_(input.unpacked()),
      raw_(bytes_per_read + sizeof(Word)),
      bytes_(nullptr, std::free) {
  if (!wide_encoding_.empty()) stream_ = decode_stream(std::move(stream_), wide_encoding_);
  reserve(1);
  slide(begin());
}

bool Window::slide(const char* first) {
  line_around(first);
  lines_.erase(lines_.begin(), lines_.begin() + static_cast<std::ptrdiff_t>(recent_line_));
  recent_line_ = 0;
  const auto kept = static_cast<std::size_t>(end() - first);
  dropped_ = offset_of(first);
  std::memmove(begin(), first, kept);
  size_ = kept;

  while (size_ <= 2 * kept) {
    const std::size_t count = stream_->read({raw_.data(), bytes_per_read});
    if (count == 0) break;
    reserve(std::max(size_, 2 * kept) + raw_.size());
    raw_[count] = '\0';
    keep_text({raw_.data(), count});
  }
  *end() = '\0';
  return size_ > kept;
}

// realloc, unlike a vector, grows a large block without copying or clearing it.
void Window::reserve(std::size_t capacity) {
  if (capacity <= capacity_) return;
  char* old_bytes = bytes_.release();
  char* grown = static_cast<char*>(std::realloc(old_bytes, capacity));
  bytes_.reset(grown != nullptr ? grown : old_bytes);
  if (grown == nullptr) throw std::bad_alloc();
  capacity_ = capacity;
}

// A null follows `raw`, and there is a word of room after both it and the window.
void Window::keep_text(std::string_view raw) {
  const char* from = raw.data();
  char* to = end();
  while (true) {
    std::memcpy(to, from, sizeof(Word));
    const std::size_t count = printable_prefix(from);
    if (count == sizeof(Word)) {
      from += sizeof(Word);
      to += sizeof(Word);
      continue;
    }
    from += count;
    to += count;
    if (from == raw.data() + raw.size()) break;
    if (*from == '\t') {
      ++to;
    } else {
      note_control(*from, offset_of(to));
    }
    ++from;
  }
  size_ = static_cast<std::size_t>(to - begin());
}

void Window::note_control(char byte, std::uint64_t offset) {
  if (byte == '\n' && after_return_ == offset) {
    after_return_ = UINT64_MAX;
  } else if (byte == '\n' || byte == '\r') {
    if (byte == '\r') after_return_ = offset;
    if (lines_.back().offset != offset) lines_.push_back({offset, lines_.back().number});
    ++lines_.back().number;
  } else if (byte != '\f' && (controls_.empty() || controls_.back() < lines_.back().offset)) {
    controls_.push_back(offset);  // One for a line is enough.
  }
}

const Window::Line& Window::line_around(const char* at) const {
  const std::uint64_t offset = offset_of(at);
  while (lines_[recent_line_].offset > offset) --recent_line_;
  while (recent_line_ + 1 < lines_.size() && lines_[recent_line_ + 1].offset <= offset) {
    ++recent_line_;
  }
  return lines_[recent_line_];
}

Location Window::locate(const char* at) const {
  const Line& line = line_around(at);
  return {name_, line.number, offset_of(at) - line.offset + 1};
}

const char* Window::take_control() {
  const std::uint64_t offset = std::max(controls_.front(), dropped_);
  controls_.pop_front();
  return begin() + (offset - dropped_);
}

}  // namespace stepdb::part21
