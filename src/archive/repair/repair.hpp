#pragma once

#include <string>

#include "archive/verify/verify.hpp"

// These take a path and not a connection, since the file may be too damaged to open.

namespace stepdb::archive {

/// Checks the file, the log, and all models or the one that `model` designates. It only reads.
Verification verify_file(const std::string& path, const std::string& model = "", const Progress& progress = {});

struct RepairOptions {
  std::string model;           ///< The one to repair; "" for all.
  std::string copy;            ///< Another repository, from which to take what cannot be made anew.
  std::string schema_library;  ///< A user's, or "".
  Progress progress;
};

struct RepairResult {
  Verification before;
  Verification after;
};

/// Verifies, makes anew whatever follows from intact originals, schemas and the log, and verifies
/// again. An intact file is not written to.
RepairResult repair(const std::string& path, const RepairOptions& options = {});

}  // namespace stepdb::archive
