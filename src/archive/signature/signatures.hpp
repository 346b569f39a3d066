#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/signature/cms.hpp"
#include "stepdb/archive.hpp"
#include "store/connection.hpp"

// A seal's signatures. Each signs a short statement that names the seal and the log's last entry.
// That entry is the one which records the signing, so it is the model's own and goes into its bag.

namespace stepdb::archive {

struct SignedStatement {
  std::string model;  ///< Its name at the time.
  std::string seal;
  std::uint64_t log_entry = 0;
  std::string log_head;
  std::string signed_at;

  std::string text() const;
  /// Nothing unless `text` is what text() gives.
  static std::optional<SignedStatement> parse(std::string_view text);
};

/// Signs a sealed model, and logs that, in the caller's transaction. Throws if the log is damaged.
Signature sign_seal(store::Connection& repository, const StoredModel& model, const Seal& seal,
                    const SigningKey& key);

/// Oldest first, and without Signature::signer.
std::vector<Signature> load_signatures(store::Connection& repository, const StoredModel& model);
/// Whether their rows are as they were written.
bool has_intact_signature_rows(store::Connection& repository, const StoredModel& model);
void replace_signatures(store::Connection& repository, const StoredModel& model,
                        const std::vector<Signature>& signatures);

struct SignatureCheck {
  CmsVerdict verdict;  ///< Its `flaw` also says if the seal or the log is not the one signed.
  SignedStatement statement;
  bool covers_this_log = false;
};

/// Holds a signature against a seal's hash and the lines of a log that came in a bag.
SignatureCheck check_signature(const Signature& signature, const std::string& seal,
                               std::string_view log_lines);

/// The same against a stored model, and the repository's own log too.
SignatureCheck check_signature(const Signature& signature, store::Connection& repository,
                               const StoredModel& model,
                               const TrustedCertificates* trusted = nullptr);

}  // namespace stepdb::archive
