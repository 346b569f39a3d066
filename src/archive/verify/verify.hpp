#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "archive/verify/damage.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

class TrustedCertificates;

/// Checks the file, the log, and all models or `only` the one with that id and its parts. With
/// `trusted`, it also says who signed. It only reads.
Verification verify(store::Connection& repository, std::optional<std::int64_t> only = {},
                    const Progress& progress = {}, const TrustedCertificates* trusted = nullptr);

/// Checks only what one model rests on, at a cost that does not grow with the repository.
std::vector<Damage> verify_model(store::Connection& repository, const StoredModel& model,
                                 const Progress& progress = {});

/// The same, but throws if there is damage, saying that the model cannot be `done` ("sealed").
void require_intact(store::Connection& repository, const StoredModel& model, std::string_view done,
                    const Progress& progress = {});

}  // namespace stepdb::archive
