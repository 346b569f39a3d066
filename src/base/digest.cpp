#include "base/digest.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <array>
#include <span>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

struct HashMethod {
  std::string_view name;
  const EVP_MD* (*get)();
};

/// In the order of Digest::Algorithm.
constexpr std::array<HashMethod, 12> hash_methods = {{
    {"sha256", EVP_sha256},
    {"sha512", EVP_sha512},
    {"md5", EVP_md5},
    {"sha1", EVP_sha1},
    {"sha224", EVP_sha224},
    {"sha384", EVP_sha384},
    {"sha3224", EVP_sha3_224},
    {"sha3256", EVP_sha3_256},
    {"sha3384", EVP_sha3_384},
    {"sha3512", EVP_sha3_512},
    {"blake2b", EVP_blake2b512},
    {"blake2s", EVP_blake2s256},
}};

void require_success(int status) {
  if (status != 1) throw Error(Failure::machine, codes::digest, "OpenSSL cannot compute a hash");
}

}  // namespace

std::optional<Digest::Algorithm> Digest::algorithm_named(std::string_view name) {
  std::string plain = to_lower(name);
  std::erase_if(plain, [](char c) { return c == '-' || c == '_'; });
  for (std::size_t i = 0; i < hash_methods.size(); ++i) {
    if (hash_methods[i].name == plain) return static_cast<Algorithm>(i);
  }
  return std::nullopt;
}

Digest::Digest(Algorithm algorithm) : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  if (!context_) throw std::bad_alloc();
  const EVP_MD* method = hash_methods.at(static_cast<std::size_t>(algorithm)).get();
  require_success(EVP_DigestInit_ex(context_.get(), method, nullptr));
}

void Digest::add(std::string_view bytes) {
  require_success(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()));
}

std::string Digest::finish() {
  std::array<unsigned char, EVP_MAX_MD_SIZE> hash{};
  unsigned size = 0;
  require_success(EVP_DigestFinal_ex(context_.get(), hash.data(), &size));
  std::string hexadecimal;
  for (const unsigned char byte : std::span(hash.data(), size)) {
    hexadecimal += fmt::format("{:02x}", byte);
  }
  return hexadecimal;
}

std::string sha256(std::string_view bytes) {
  Digest digest;
  digest.add(bytes);
  return digest.finish();
}

}  // namespace stepdb
