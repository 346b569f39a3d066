#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace stepdb {

/// A cryptographic hash of bytes that come in pieces.
class Digest {
 public:
  enum class Algorithm : std::uint8_t {
    sha256,
    sha512,
    md5,
    sha1,
    sha224,
    sha384,
    sha3_224,
    sha3_256,
    sha3_384,
    sha3_512,
    blake2b,
    blake2s
  };

  /// By a name such as "sha256" or "SHA3-512": letter case, hyphens and underscores do not count.
  static std::optional<Algorithm> algorithm_named(std::string_view name);

  explicit Digest(Algorithm algorithm = Algorithm::sha256);

  void add(std::string_view bytes);

  /// The hash in lower-case hexadecimal. Nothing can be added afterwards.
  std::string finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

std::string sha256(std::string_view bytes);

}  // namespace stepdb
