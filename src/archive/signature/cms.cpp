#include "archive/signature/cms.hpp"

#include <fmt/format.h>
#include <openssl/cms.h>
#include <openssl/decoder.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <algorithm>
#include <ctime>
#include <exception>
#include <vector>

#include "base/digest.hpp"
#include "base/io/encoding.hpp"
#include "base/io/input.hpp"
#include "base/text.hpp"

namespace stepdb::archive {
namespace {

struct OpenSslRelease {
  void operator()(BIO* owned) const { BIO_free(owned); }
  void operator()(X509* owned) const { X509_free(owned); }
  void operator()(EVP_PKEY* owned) const { EVP_PKEY_free(owned); }
  void operator()(ASN1_TIME* owned) const { ASN1_TIME_free(owned); }
  void operator()(X509_STORE* owned) const { X509_STORE_free(owned); }
  void operator()(X509_STORE_CTX* owned) const { X509_STORE_CTX_free(owned); }
  void operator()(CMS_ContentInfo* owned) const { CMS_ContentInfo_free(owned); }
  void operator()(OSSL_DECODER_CTX* owned) const { OSSL_DECODER_CTX_free(owned); }
  void operator()(STACK_OF(X509) * owned) const { sk_X509_pop_free(owned, X509_free); }
};
template <typename Object>
using Owned = std::unique_ptr<Object, OpenSslRelease>;

template <typename Object>
Owned<Object> allocated(Object* object) {
  if (object == nullptr) throw std::bad_alloc();
  return Owned<Object>(object);
}

Owned<BIO> reader_of(std::string_view bytes) {
  return allocated(
      BIO_new_mem_buf(bytes.empty() ? "" : bytes.data(), static_cast<int>(bytes.size())));
}

template <typename Write>
std::string written_by(const Write& write) {
  const Owned<BIO> memory = allocated(BIO_new(BIO_s_mem()));
  write(memory.get());
  char* bytes = nullptr;
  const auto size = static_cast<std::size_t>(BIO_get_mem_data(memory.get(), &bytes));
  return {bytes, size};
}

/// Also empties the thread's queue, which a program that uses OpenSSL itself would stumble over.
std::string take_openssl_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "no reason is given";
}

Error key_error(const std::string& message, const std::string& path) {
  ERR_clear_error();
  return {Failure::usage, codes::bad_key, message, {path}};
}

Error unfit_key(const EVP_PKEY& key, const std::string& path) {
  const char* kind = EVP_PKEY_get0_type_name(&key);
  return key_error(fmt::format("OpenSSL makes no CMS signature with this {} key; use plain RSA or "
                               "ECDSA",
                               kind != nullptr ? kind : "unknown"),
                   path);
}

std::string subject_of(const X509* certificate) {
  return well_formed(written_by([&](BIO* out) {
    X509_NAME_print_ex(out, X509_get_subject_name(certificate), 0,
                       XN_FLAG_RFC2253 & ~ASN1_STRFLGS_ESC_MSB);
  }));
}

/// PEM that was saved as UTF-16, with a byte-order mark or with CR for line ends is still PEM.
std::string read_pem_or_der(const std::string& path) {
  std::string bytes = read_file(path);
  // DER starts with this byte, and its zeros could pass for UTF-16.
  if (!bytes.starts_with('0')) bytes = decode_without_guessing(std::move(bytes));
  if (bytes.find("-----BEGIN") != std::string::npos && bytes.find('\n') == std::string::npos)
    std::ranges::replace(bytes, '\r', '\n');
  return bytes;
}

/// In the place of OpenSSL's own, which would ask on the terminal.
int refuse_passphrase(char* /*buffer*/, int /*size*/, int /*is_writing*/, void* /*context*/) {
  return -1;
}

std::vector<Owned<X509>> read_certificates(const std::string& path) {
  const std::string bytes = read_pem_or_der(path);
  std::vector<Owned<X509>> certificates;
  const Owned<BIO> pem = reader_of(bytes);
  while (X509* next = PEM_read_bio_X509(pem.get(), nullptr, refuse_passphrase, nullptr))
    certificates.emplace_back(next);
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
    throw key_error(fmt::format("its certificate number {} is damaged", certificates.size() + 1),
                    path);
  }
  if (certificates.empty())
    certificates.emplace_back(d2i_X509_bio(reader_of(bytes).get(), nullptr));
  if (!certificates.back()) throw key_error("it holds no certificate in PEM or DER", path);
  ERR_clear_error();
  return certificates;
}

/// Asks once, however many decoders try the key, and carries what that throws past OpenSSL.
struct PassphraseRequest {
  const Signer& signer;
  bool was_made = false;
  std::string passphrase;
  std::exception_ptr thrown;

  ~PassphraseRequest() { OPENSSL_cleanse(passphrase.data(), passphrase.size()); }

  static int answer(char* buffer, int size, int /*is_writing*/, void* context) {
    PassphraseRequest& request = *static_cast<PassphraseRequest*>(context);
    try {
      if (!std::exchange(request.was_made, true) && request.signer.passphrase)
        request.passphrase = request.signer.passphrase();
    } catch (...) {
      request.thrown = std::current_exception();
    }
    if (request.thrown || std::ssize(request.passphrase) > size) return -1;
    return static_cast<int>(request.passphrase.copy(buffer, request.passphrase.size()));
  }
};

Owned<EVP_PKEY> read_key(const Signer& signer) {
  std::string bytes = read_pem_or_der(signer.key);
  PassphraseRequest request{signer};
  // This one passes over certificates and parameters in the same file.
  EVP_PKEY* key =
      PEM_read_bio_PrivateKey(reader_of(bytes).get(), nullptr, PassphraseRequest::answer, &request);
  if (key == nullptr) {
    const Owned<OSSL_DECODER_CTX> der = allocated(OSSL_DECODER_CTX_new_for_pkey(
        &key, "DER", nullptr, nullptr, OSSL_KEYMGMT_SELECT_PRIVATE_KEY, nullptr, nullptr));
    OSSL_DECODER_CTX_set_pem_password_cb(der.get(), PassphraseRequest::answer, &request);
    OSSL_DECODER_from_bio(der.get(), reader_of(bytes).get());
  }
  OPENSSL_cleanse(bytes.data(), bytes.size());
  ERR_clear_error();
  if (key != nullptr) return Owned<EVP_PKEY>(key);
  if (request.thrown) std::rethrow_exception(request.thrown);
  throw key_error(!request.was_made            ? "it holds no private key in PEM or DER"
                  : request.passphrase.empty() ? "the key is encrypted, and no passphrase was given"
                                               : "the passphrase does not open the key",
                  signer.key);
}

std::time_t start_of_day(const std::string& date) {
  std::string digits = date;
  std::erase(digits, '-');
  const Owned<ASN1_TIME> time = allocated(ASN1_TIME_new());
  std::tm parts{};
  if (date.size() != 10 || date[4] != '-' || date[7] != '-' ||
      ASN1_TIME_set_string(time.get(), (digits + "000000Z").c_str()) != 1 ||
      ASN1_TIME_to_tm(time.get(), &parts) != 1) {
    ERR_clear_error();
    throw Error(Failure::usage, codes::usage, fmt::format("'{}' is no date like 2031-05-17", date));
  }
  return timegm(&parts);
}

std::string distrust_of(X509* signer, STACK_OF(X509) * issuers, X509_STORE* trusted,
                        std::time_t time) {
  // 112 bits: RSA of 2048 bits at least, and no SHA-1 in a certificate.
  constexpr int security_level = 2;
  const Owned<X509_STORE_CTX> chain = allocated(X509_STORE_CTX_new());
  if (X509_STORE_CTX_init(chain.get(), trusted, signer, issuers) != 1) throw std::bad_alloc();
  X509_STORE_CTX_set_flags(chain.get(), X509_V_FLAG_PARTIAL_CHAIN);
  X509_STORE_CTX_set_time(chain.get(), 0, time);
  X509_VERIFY_PARAM_set_auth_level(X509_STORE_CTX_get0_param(chain.get()), security_level);
  if (X509_verify_cert(chain.get()) != 1) {
    const int error = X509_STORE_CTX_get_error(chain.get());
    const bool is_stranger = error == X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY ||
                             error == X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT ||
                             error == X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN;
    return is_stranger ? "no trusted certificate vouches for the signer"
                       : X509_verify_cert_error_string(error);
  }
  const bool may_sign =
      (X509_get_key_usage(signer) & (KU_DIGITAL_SIGNATURE | KU_NON_REPUDIATION)) != 0;
  return may_sign ? "" : "the certificate is not for signing";
}

}  // namespace

struct SigningKey::Parts {
  Owned<EVP_PKEY> key;
  std::vector<Owned<X509>> certificates;  ///< The key's own comes first.
  std::string path;
};

SigningKey::SigningKey(const Signer& signer) {
  std::vector<Owned<X509>> certificates = read_certificates(signer.certificate);
  Owned<EVP_PKEY> key = read_key(signer);
  const auto own = std::ranges::find_if(certificates, [&](const Owned<X509>& each) {
    return X509_check_private_key(each.get(), key.get()) == 1;
  });
  if (own == certificates.end())
    throw key_error("it has no certificate of the key " + signer.key, signer.certificate);
  std::iter_swap(certificates.begin(), own);
  ERR_clear_error();
  parts_ = std::make_shared<Parts>(Parts{std::move(key), std::move(certificates), signer.key});
  // A key of the wrong kind is told now, and not after a long validation.
  if (!check_cms(sign("trial"), "trial").flaw.empty()) throw unfit_key(*parts_->key, signer.key);
}

std::string SigningKey::subject() const {
  return subject_of(parts_->certificates.front().get());
}

std::string SigningKey::doubt() const {
  X509* own = parts_->certificates.front().get();
  const Owned<X509_STORE> itself = allocated(X509_STORE_new());
  X509_STORE_add_cert(itself.get(), own);
  std::string distrust = distrust_of(own, nullptr, itself.get(), std::time(nullptr));
  ERR_clear_error();
  return distrust;
}

std::string SigningKey::sign(std::string_view content) const {
  constexpr unsigned flags = CMS_DETACHED | CMS_BINARY | CMS_NOSMIMECAP | CMS_PARTIAL;
  const Owned<CMS_ContentInfo> cms = allocated(CMS_sign(nullptr, nullptr, nullptr, nullptr, flags));
  const bool has_signer = CMS_add1_signer(cms.get(), parts_->certificates.front().get(),
                                          parts_->key.get(), nullptr, flags) != nullptr;
  // This fails only for a certificate that is there already.
  for (const Owned<X509>& each : parts_->certificates) CMS_add1_cert(cms.get(), each.get());
  if (!has_signer || CMS_final(cms.get(), reader_of(content).get(), nullptr, flags) != 1) {
    throw unfit_key(*parts_->key, parts_->path);
  }
  ERR_clear_error();
  return written_by([&](BIO* out) { i2d_CMS_bio(out, cms.get()); });
}

struct TrustedCertificates::Store {
  Owned<X509_STORE> certificates;
  std::vector<std::time_t> times;  ///< At one of which a certificate must be valid.
};

TrustedCertificates::TrustedCertificates(const Trust& trust) {
  constexpr std::time_t last_second_of_day = 24 * 60 * 60 - 1;
  Store store{allocated(X509_STORE_new()), {std::time(nullptr)}};
  for (const Owned<X509>& each : read_certificates(trust.certificates))
    X509_STORE_add_cert(store.certificates.get(), each.get());
  if (!trust.date.empty())
    store.times = {start_of_day(trust.date), start_of_day(trust.date) + last_second_of_day};
  store_ = std::make_shared<Store>(std::move(store));
}

CmsVerdict check_cms(std::string_view cms, std::string_view content,
                     const TrustedCertificates* trusted) {
  const Owned<CMS_ContentInfo> parsed(d2i_CMS_bio(reader_of(cms).get(), nullptr));
  if (!parsed) return {"it cannot be read: " + take_openssl_error()};
  CmsVerdict verdict;
  if (CMS_verify(parsed.get(), nullptr, nullptr, reader_of(content).get(), nullptr,
                 CMS_BINARY | CMS_NO_SIGNER_CERT_VERIFY) != 1) {
    verdict.flaw = "it is not a signature of its statement";
  }
  STACK_OF(CMS_SignerInfo)* signers = CMS_get0_SignerInfos(parsed.get());
  X509* signer = nullptr;
  if (sk_CMS_SignerInfo_num(signers) == 1) {
    CMS_SignerInfo_get0_algs(sk_CMS_SignerInfo_value(signers, 0), nullptr, &signer, nullptr,
                             nullptr);
  }
  if (signer == nullptr) {
    verdict.flaw = "it does not have one signer with a certificate";
  } else {
    verdict.signer = subject_of(signer);
    verdict.fingerprint = sha256(written_by([&](BIO* out) { i2d_X509_bio(out, signer); }));
  }
  if (signer != nullptr && trusted != nullptr) {
    const Owned<STACK_OF(X509)> issuers(CMS_get1_certs(parsed.get()));
    for (const std::time_t time : trusted->store_->times) {
      if (verdict.distrust.empty()) break;
      verdict.distrust =
          distrust_of(signer, issuers.get(), trusted->store_->certificates.get(), time);
    }
  }
  ERR_clear_error();
  return verdict;
}

}  // namespace stepdb::archive
