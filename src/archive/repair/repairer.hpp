#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/verify/verify.hpp"

namespace stepdb::archive {

/// Where to look for what cannot be made anew: see spares.hpp.
struct Spare {
  store::Connection* repository = nullptr;
  bool is_copy = true;  ///< False for the rows that survive in the damaged file itself.
};

struct RepairJob {
  std::optional<std::int64_t> only;  ///< The id of the one model to repair.
  std::vector<Spare> spares;
  std::string schema_library;  ///< A user's, or "".
  std::string encoding_option;
  Progress progress;
};

/// Repairs a repository whose SQLite structures are sound, in one transaction, and returns what is
/// then found. If that would be just as `before`, it changes nothing and returns nothing.
///
/// It leaves the tables of a model whose original is lost, since they are then the only copy.
std::optional<Verification> repair_contents(store::Connection& repository, const RepairJob& job,
                                            const Verification& before);

}  // namespace stepdb::archive
