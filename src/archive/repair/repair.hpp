#pragma once

#include <string>

#include "archive/verify/verify.hpp"

// These take a path and not a connection, since the file may be too damaged to open.

namespace stepdb::archive {

/// Checks the file, the log, and all models or the one that `model` designates. It only reads.
Verification verify_file(const std::string& path, const std::string& model = "",
                         const Progress& progress = {},
                         const TrustedCertificates* trusted = nullptr);

/// Verifies, makes anew whatever follows from intact originals, schemas and the log, and verifies
/// again. An intact file is not written to. A user's `schema_library` may have a damaged schema's
/// text.
RepairResult repair(const std::string& path, const RepairOptions& options = {},
                    const std::string& schema_library = "", const Progress& progress = {});

/// Whether `error`, which came of reading the file at `path`, is a repository's damage.
bool is_file_damage(const Error& error, const std::string& path);

}  // namespace stepdb::archive
