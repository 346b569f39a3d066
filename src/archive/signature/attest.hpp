#pragma once

#include <vector>

#include "archive/signature/cms.hpp"
#include "stepdb/archive.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// Who vouches for each model that was verified. A signature holds for the parts that its seal
/// binds too, and for nothing that the verification found damaged.
std::vector<Attestation> attest(store::Connection& repository, const Verification& verified,
                                const TrustedCertificates& trusted);

}  // namespace stepdb::archive
