#include "base/digest.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <array>
#include <span>

#include "base/diagnostic.hpp"

namespace stepdb {
namespace {

void require_success(int status) {
  if (status != 1) throw Error(Failure::machine, "digest", "OpenSSL cannot compute a hash");
}

}  // namespace

Digest::Digest(Algorithm algorithm) : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  if (!context_) throw std::bad_alloc();
  const EVP_MD* method = algorithm == Algorithm::sha256 ? EVP_sha256() : EVP_sha512();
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
