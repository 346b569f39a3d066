#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "stepdb/signature.hpp"

// Detached CMS signatures (RFC 5652), through OpenSSL. Nothing here knows of repositories.

namespace stepdb::archive {

/// A private key with its certificate.
class SigningKey {
 public:
  /// Throws a usage error if the files cannot be read, do not belong together, or cannot sign.
  explicit SigningKey(const Signer& signer);

  /// Whose it is, as RFC 2253 writes a name.
  std::string subject() const;
  /// Why even its own certificate would not make a signature trusted; "" if it would.
  std::string doubt() const;
  /// In DER, with the certificates in it.
  std::string sign(std::string_view content) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

struct CmsVerdict {
  std::string flaw;  ///< Why the signature is not one of this content; "" if it is.
  std::string signer;
  std::string fingerprint;
  std::string distrust = "nobody is trusted";  ///< "" if its certificate leads to a trusted one.
};

/// Certificates that the user trusts. Any of them may end a chain, be it an authority's or not.
class TrustedCertificates {
 public:
  /// Throws a usage error if the file has none, or the date is none.
  explicit TrustedCertificates(const Trust& trust);

 private:
  friend CmsVerdict check_cms(std::string_view, std::string_view, const TrustedCertificates*);
  struct Store;
  std::shared_ptr<const Store> store_;
};

CmsVerdict check_cms(std::string_view cms, std::string_view content,
                     const TrustedCertificates* trusted = nullptr);

}  // namespace stepdb::archive
