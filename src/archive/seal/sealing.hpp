#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "archive/seal/seal.hpp"
#include "rules/validation/validate.hpp"

namespace stepdb::archive {

/// A report's violations and unevaluated rules. Where most of the model lies outside the core, the
/// finding "outside-core" stands for all the rules that the core does not have.
std::vector<Finding> findings_to_seal(const Report& report);

/// Validates a model and, if the waivers cover all that counts against its validity, seals it in
/// one transaction, with any parts, attachments and signature. If they do not, the validations are
/// stored like any other. Throws if a model is damaged.
SealResult seal_model(store::Connection& repository, const StoredModel& model,
                      const SealOptions& options, const Progress& progress = {});

/// The report that a sealed model's findings and seal amount to.
Report sealed_report(store::Connection& repository, const StoredModel& model, const Seal& seal);

}  // namespace stepdb::archive
