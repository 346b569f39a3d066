#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace stepdb {

/// A hash that is quick rather than strong. That of a collection without order is the sum of its
/// members' hashes.
using Hash = std::uint64_t;

/// The finalizer of SplitMix64.
inline Hash scramble(Hash bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

inline Hash combine(Hash first, Hash second) {
  return scramble((first + 1) * 0x9e3779b97f4a7c15 + second);
}

/// The same on every machine, so that it may be stored. FNV-1a.
inline Hash lasting_hash(std::string_view text) {
  Hash hash = 0xcbf29ce484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

inline Hash hash_text(std::string_view text) {
  return std::hash<std::string_view>()(text);
}

}  // namespace stepdb
