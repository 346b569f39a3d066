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
std::vector<Finding> findings_to_waive(const rules::Report& report);

struct Sealing {
  store::StoredModel model;
  std::optional<Seal> seal;  ///< Empty if the model was refused.
  bool was_sealed_before = false;
  rules::Report report;
  WaiverMatch match;
};

/// Validates a model and, if the waivers cover every finding, seals it in one transaction. If they
/// do not, the validation is stored like any other. Throws if the model is damaged.
Sealing seal_model(store::Connection& repository, std::string_view designation,
                   const std::vector<Waiver>& waivers, const rules::ValidationOptions& options = {},
                   const Progress& progress = {});

/// The report that a sealed model's findings and seal amount to.
rules::Report sealed_report(store::Connection& repository, const store::StoredModel& model,
                            const Seal& seal);

}  // namespace stepdb::archive
