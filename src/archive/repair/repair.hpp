#pragma once

#include "archive/verify/verify.hpp"

namespace stepdb::archive {

struct Repair {
  Verification before;
  Verification after;
};

/// Verifies, makes anew whatever follows from intact originals, schemas and the log, and verifies
/// again. It leaves the tables of a model whose original is damaged, since they are then the only
/// copy, and never writes a seal or an old entry of the log. An intact file is not written to.
Repair repair(store::Connection& repository, std::optional<std::int64_t> only = {},
              const Progress& progress = {});

}  // namespace stepdb::archive
