#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/seal/seal.hpp"
#include "store/ledger/findings.hpp"
#include "store/writing/row_mapper.hpp"

namespace stepdb::archive {

/// What write_bag() wrote, read back and checked as far as that needs no repository.
struct BaggedModel {
  store::Reading reading;
  /// Only what a bag knows: no ids, and no counts.
  StoredModel model;
  store::StoredFindings findings;
  std::optional<Seal> seal;
  std::string log;
  std::string measures;  ///< In canonical form, unless the bag is faulty.
};

/// Refuses a bag that is not valid BagIt, and one whose parts do not agree with its seal.
BaggedModel read_bag(const std::string& folder);

}  // namespace stepdb::archive
