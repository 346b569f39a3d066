#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

namespace stepdb::fuzz {

inline std::string bytes_of(const std::uint8_t* data, std::size_t size) {
  return {data, data + size};
}

/// Stops the fuzzer, which keeps the input, unless a promise holds.
inline void require(bool holds, const char* promise, std::string_view evidence = {}) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n%s\n", promise, std::string(evidence).c_str());
  std::abort();
}

}  // namespace stepdb::fuzz
