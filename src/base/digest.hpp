#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace stepdb {

/// A cryptographic hash of bytes that come in pieces.
class Digest {
 public:
  enum class Algorithm : std::uint8_t { sha256, sha512 };

  explicit Digest(Algorithm algorithm = Algorithm::sha256);

  void add(std::string_view bytes);

  /// The hash in lower-case hexadecimal. Nothing can be added afterwards.
  std::string finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

std::string sha256(std::string_view bytes);

}  // namespace stepdb
