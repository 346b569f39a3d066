#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "archive/bag/checked_bag.hpp"
#include "archive/seal/seal.hpp"
#include "store/ledger/findings.hpp"
#include "store/writing/row_mapper.hpp"

namespace stepdb::archive {

/// What write_bag() wrote of one model.
struct BaggedModel {
  store::Reading reading;
  /// Only what a bag knows: no ids, and no counts.
  StoredModel model;
  store::StoredFindings findings;
  std::optional<Seal> seal;
  std::string log;
  std::string measures;  ///< In canonical form, unless the bag is faulty.
  std::vector<Signature> signatures;
  std::vector<std::string> attachment_files;  ///< In the bag, by Seal::attachments.
  std::vector<std::string> part_folders;
};

/// A bag, checked as far as that needs no repository. One that is not valid BagIt is refused, and
/// so is one whose files do not agree with its seals, or whose signatures are broken.
class ProductBag {
 public:
  explicit ProductBag(const std::string& folder);

  const BaggedModel& top() const { return top_; }
  /// Reads one of the top's `part_folders` anew: an assembly may have more files than a process can
  /// keep open.
  BaggedModel model_in(const std::string& folder);
  Input open(const std::string& path) const { return bag_.open(path); }

 private:
  void require_whole_assembly();

  CheckedBag bag_;
  /// By their hash, name and whether they are the core.
  std::map<std::string, std::shared_ptr<const express::Schema>> schemas_;
  BaggedModel top_;
};

}  // namespace stepdb::archive
