#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

// Looking at sixteen bytes at once, with the compiler's vector types.

namespace stepdb::part21 {

/// A text that is scanned in blocks has this many readable bytes after its null.
constexpr std::size_t text_padding = 64;

/// Bytes outside ASCII are negative here. Comparing gives -1 where it holds, and 0 elsewhere.
using Block = signed char __attribute__((vector_size(16)));

inline Block block_at(const char* at) {
  Block block;
  std::memcpy(&block, at, sizeof block);
  return block;
}

/// A bit for each byte of a comparison, the first byte's lowest.
inline std::uint64_t bits_of(Block comparison) {
#ifdef __SSE2__
  return static_cast<std::uint64_t>(_mm_movemask_epi8(reinterpret_cast<__m128i>(comparison)));
#else
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < sizeof(Block); ++i) bits |= std::uint64_t(comparison[i] & 1) << i;
  return bits;
#endif
}

/// The same for 64 bytes.
template <typename Compare>
std::uint64_t bits_at(const char* at, Compare compare) {
  return bits_of(compare(block_at(at))) | bits_of(compare(block_at(at + 16))) << 16 |
         bits_of(compare(block_at(at + 32))) << 32 | bits_of(compare(block_at(at + 48))) << 48;
}

}  // namespace stepdb::part21
