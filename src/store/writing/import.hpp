#pragma once

#include <string>
#include <vector>

#include "schemas/schema_finder.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"
#include "store/writing/row_mapper.hpp"

// Adding, mapping anew and removing whole models. Each public step is one transaction: whatever is
// thrown, the repository is as it was.

namespace stepdb::store {

struct ImportOptions {
  std::string name;  ///< If empty, the file's name without its extension.
  part21::ReadOptions reading;
  Progress progress;
};

struct Imported {
  StoredModel model;
  bool is_new = true;             ///< False if the repository had these bytes already.
  std::vector<Diagnostic> notes;  ///< On the choice of schema.
  std::vector<Finding> findings;
  std::string file;
};

Imported import_model(Connection& repository, const Input& input, schemas::SchemaFinder& finder,
                      const ImportOptions& options = {});

/// The same for any file: a zip file with several models gives all of them, or none. The name in
/// `options`, or else the zip file's, goes to its ISO-10303.p21.
std::vector<Imported> import_models(Connection& repository, const Input& input,
                                    schemas::SchemaFinder& finder, const ImportOptions& options);

/// The heart of an import, in the caller's transaction: stores `reading`, whose bytes have the hash
/// `sha256`, as the next version of `name`.
Imported add_model(Connection& repository, const Reading& reading, const std::string& name,
                   const std::string& sha256, const Progress& progress = {});

/// Maps a model's original bytes under the schema that `finder` chooses. The model keeps its name,
/// its version and its instances' ids, and is no longer validated.
Imported rebind_model(Connection& repository, const StoredModel& model,
                      schemas::SchemaFinder& finder, const Progress& progress = {});

void remove_model(Connection& repository, const StoredModel& model);

/// A file's name without its folder and extension; "bracket" for "bracket.stp.gz" too.
std::string model_name_for(const std::string& file_name);

}  // namespace stepdb::store
