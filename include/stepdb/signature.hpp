#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

// Who vouches for a seal. The manual's page on signatures says what that proves, and what not.

namespace stepdb {

/// The paths of a private key and of its certificate, each in PEM or DER.
struct Signer {
  std::string key;
  std::string certificate;  ///< In PEM, the certificates of its issuers may be there too.
  /// Asked only if the key is encrypted.
  std::function<std::string()> passphrase;
};

struct Signature {
  std::string statement;  ///< What was signed. It names the seal and the log's last entry.
  std::string cms;        ///< A detached signature of it (RFC 5652), in DER.
  std::string signer;     ///< The subject of its certificate, where that has been read.
};

/// Whose signatures count.
struct Trust {
  std::string certificates;  ///< The path of a PEM file. The system's authorities do not count.
  std::string date;  ///< "2031-05-17", on which certificates must have been valid; today if empty.
};

/// What a signature, or the lack of one, says of a model.
struct Attestation {
  enum class State : std::uint8_t {
    trusted,
    untrusted,  ///< It holds, but its certificate does not lead to a trusted one.
    broken,     ///< The signature, or what it covers, has changed.
    unsigned_,
    not_sealed,
  };
  std::int64_t model_id = 0;
  std::string model;  ///< "name@version"
  State state = State::not_sealed;
  std::string signer;       ///< The subject of the certificate, as RFC 2253 writes it.
  std::string fingerprint;  ///< The SHA-256 of the certificate.
  std::string signed_at;    ///< By the signer's clock.
  /// The last entry of this repository's log that it covers; 0 if it was made in another.
  std::int64_t log_entry = 0;
  std::string through;  ///< The assembly whose seal was signed, if the model is one of its parts.
  std::string remark;   ///< Why it is not trusted, or what else one should know.
};

/// The names used in JSON.
std::string_view name_of(Attestation::State state);

}  // namespace stepdb
