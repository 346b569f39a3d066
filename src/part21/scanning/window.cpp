#include "part21/scanning/window.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "base/io/encoding.hpp"
#include "part21/scanning/blocks.hpp"
#include "transport/container.hpp"

namespace stepdb::part21 {
namespace {

/// Small files get small buffers, which also has them slide as large ones do.
std::size_t bytes_per_read(const Input& input) {
  return std::clamp<std::uint64_t>(input.size() / 8, 64, 1 << 16);
}

}  // namespace

Window::Window(const Input& input)
    : name_(input.name()),
      wide_encoding_(wide_encoding_of(read_start(*unpacked(input), 4))),
      stream_(unpacked(input)),
      raw_(bytes_per_read(input) + 1 + text_padding),
      bytes_(nullptr, std::free) {
  if (!wide_encoding_.empty()) stream_ = decode_stream(std::move(stream_), wide_encoding_);
  reserve(1 + text_padding);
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
    const std::size_t count = stream_->read({raw_.data(), raw_.size() - 1 - text_padding});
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

// A null follows `raw`, and there is padding after both it and the window.
void Window::keep_text(std::string_view raw) {
  constexpr std::size_t stride = 64;
  const char* from = raw.data();
  char* to = end();
  while (true) {
    std::memcpy(to, from, stride);
    const auto count = static_cast<std::size_t>(std::countr_zero(
        bits_at(from, [](Block bytes) { return ((bytes & ~0x1F) == 0) | (bytes == 0x7F); })));
    from += count;
    to += count;
    if (count == stride) continue;
    if (from == raw.data() + raw.size()) break;

    const char control = *from;
    const bool follows_return = from == raw.data() ? ended_with_return_ : from[-1] == '\r';
    const char* const run_start = from;
    while (++from != raw.data() + raw.size() && *from == control) continue;
    const auto run = static_cast<std::size_t>(from - run_start);
    if (control == '\r' || control == '\n') {
      add_lines(offset_of(to), control == '\n' && follows_return ? run - 1 : run);
    } else if (control == '\t') {
      to = std::fill_n(to, run, '\t');
    } else if (control != '\f' && (controls_.empty() || controls_.back() < lines_.back().offset)) {
      controls_.push_back(offset_of(to));  // One for a line is enough.
    }
  }
  size_ = static_cast<std::size_t>(to - begin());
  ended_with_return_ = raw.back() == '\r';
}

void Window::add_lines(std::uint64_t offset, std::size_t count) {
  const std::uint64_t number = lines_.back().number + count;
  Line& line = lines_.back().offset == offset ? lines_.back() : lines_.emplace_back();
  line.offset = offset;
  line.number = number;
}

std::string Window::with_line_breaks(const char* first, const char* last) const {
  std::string text;
  for (std::uint64_t line = line_of(first); first != last; ++first) {
    if (std::exchange(line, line_of(first)) != line_of(first)) text += '\n';
    text += *first;
  }
  return text;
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
