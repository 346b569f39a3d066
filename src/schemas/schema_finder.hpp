#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "express/compiler.hpp"
#include "part21/reader.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::schemas {

/// A published schema that is kept somewhere other than a folder: in a repository.
struct KeptSchema {
  std::string name;  ///< Schema::name()
  std::function<std::vector<express::Source>()> load;
};

struct SchemaSearch {
  std::string path;              ///< A file to force, a folder to look in, or "".
  std::string library;           ///< The user's schema library, or "".
  std::vector<KeptSchema> kept;  ///< The oldest first.
  express::Depth depth = express::Depth::everything;  ///< How the chosen schema is compiled.
};

/// At `path`, if there is one, and in the user's library.
SchemaSearch usual_search(const std::string& path);

struct SchemaChoice {
  std::shared_ptr<const express::Schema> schema;
  std::vector<Diagnostic> notes;  ///< Why this one, and hints, where the user should know.
};

/// Chooses the schema for each file of a run, and compiles none twice.
class SchemaFinder {
 public:
  explicit SchemaFinder(SchemaSearch search);
  ~SchemaFinder();

  /// Falls back on the built-in core. Throws the survey's objection to a new file, if it has one.
  SchemaChoice choose(const part21::Survey& survey, const std::string& file_name);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepdb::schemas
