#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

namespace stepdb {

/// Memory for many small objects that die together. Moving an arena leaves them in place.
class Arena {
 public:
  /// Room for `count` objects, not initialized.
  template <typename T>
  std::span<T> allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= alignment);
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer.
    const std::size_t bytes = (count * sizeof(T) + alignment - 1) & ~(alignment - 1);
    if (blocks_.empty() || bytes > blocks_.back().size - used_) add_block(bytes);
    std::byte* start = blocks_.back().bytes.get() + used_;
    used_ += bytes;
    return {reinterpret_cast<T*>(start), count};
  }

  template <typename T>
  std::span<const T> copy(std::span<const T> objects) {
    const std::span<T> room = allocate<T>(objects.size());
    std::uninitialized_copy(objects.begin(), objects.end(), room.begin());
    return room;
  }

  std::string_view copy(std::string_view text) {
    return {copy(std::span<const char>(text)).data(), text.size()};
  }

  /// Ends the life of every object, and keeps the newest block for the next ones.
  void clear() {
    if (blocks_.size() > 1) blocks_.erase(blocks_.begin(), blocks_.end() - 1);
    used_ = 0;
  }

 private:
  static constexpr std::size_t alignment = 8;

  struct Block {
    std::unique_ptr<std::byte[]> bytes;
    std::size_t size;
  };

  void add_block(std::size_t least_bytes) {
    const std::size_t usual = std::size_t{4096} << std::min<std::size_t>(blocks_.size(), 8);
    const std::size_t size = std::max(usual, least_bytes);
    blocks_.push_back({std::make_unique_for_overwrite<std::byte[]>(size), size});
    used_ = 0;
  }

  std::vector<Block> blocks_;
  std::size_t used_ = 0;
};

}  // namespace stepdb
