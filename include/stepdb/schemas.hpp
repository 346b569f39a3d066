#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"
#include "stepdb/value.hpp"

// EXPRESS schemas, apart from any repository. A `path` is an EXPRESS file, which brings along those
// that it interfaces, or a folder of them.

namespace stepdb {

/// One SCHEMA, and how many declarations of each kind it has.
struct SchemaSummary {
  std::string name;
  std::string file;
  std::int64_t entities = 0;
  std::int64_t types = 0;
  std::int64_t functions = 0;  ///< With the procedures.
  std::int64_t rules = 0;
};

/// Files that compile together.
struct SchemaCheck {
  std::vector<Diagnostic> diagnostics;
  std::vector<SchemaSummary> schemas;  ///< None if a diagnostic is an error.
};

std::vector<SchemaCheck> check_schemas(const std::string& path);

/// One thing that is true of an entity, by its own declaration or by a supertype's.
struct EntityFact {
  /// "supertype", "subtype", "constraint", "attribute", "derived", "inverse", "unique", "where" or
  /// "global".
  std::string_view kind;
  std::string name;
  std::string declared_by;  ///< The entity that it comes from; empty for a supertype or subtype.
  std::string definition;   ///< EXPRESS, on one line.
};

/// Of an entity, a type, a function or a global rule.
struct Description {
  std::string name;
  std::string place;     ///< "file:line", or "the built-in core".
  std::string source;    ///< Its EXPRESS, as written.
  std::string one_line;  ///< The same without remarks and line ends.
  bool is_entity = false;
  bool is_abstract = false;
  /// An entity's, by kind. The attributes are those of a Part 21 record, in its order, each with
  /// its narrowest type.
  std::vector<EntityFact> facts;
  std::vector<std::string> other_places;  ///< Where else the name is declared.
};

/// With no `path`, it looks in the user's library, and then in the built-in core.
Description describe_declaration(const std::string& name, const std::string& path = "");

/// The SQL for a repository in which every entity has instances; with no `path`, of the core.
std::string schema_sql(const std::string& path = "");

struct EvaluationOptions {
  std::string scope;            ///< The SCHEMA whose names the expression uses; empty for any.
  bool is_literal = false;      ///< Follows the schema's text step by step, with no shortcut.
  std::uint64_t max_steps = 0;  ///< 0 for a bound that suits the model.
};

/// Evaluates an expression with no model; with no `path`, under the built-in core.
Value evaluate(const std::string& expression, const std::string& path = "",
               const EvaluationOptions& options = {});

struct LibraryEntry {
  std::string name;                  ///< "ap242e3", or from the file's name.
  std::vector<std::string> schemas;  ///< The SCHEMAs that it declares.
  std::string title;                 ///< Of a known published schema or edition; else "".
  std::string sha256;                ///< As step_schema.sha256.
  std::string folder;
};

struct LibraryAddition {
  LibraryEntry entry;
  bool is_new = true;            ///< False if the library had these bytes already.
  std::optional<Error> refusal;  ///< If there is one, the files do not compile, and were not added.
};

/// A published schema that SchemaLibrary::fetch() can download.
struct AvailableSchema {
  std::string name;
  std::string title;
  std::string sha256;
  std::string address;
};

/// The user's schemas, in which imports and checks look. It is the folder stepdb/schemas in
/// $XDG_DATA_HOME, or in ~/.local/share. An entry appears whole or not at all.
class SchemaLibrary {
 public:
  SchemaLibrary();

  /// In order of name.
  std::vector<LibraryEntry> entries() const;
  static std::vector<AvailableSchema> available();

  /// Makes an entry of each set of files at `path` that compile together.
  void add(const std::string& path, const std::function<void(const LibraryAddition&)>& each) const;

  /// Downloads those that it lacks, and keeps each only if it has the SHA-256 that it should.
  /// `mirror` is a server with the same paths as the public one. Nothing else uses the network.
  void fetch(const std::vector<std::string>& names, const std::string& mirror,
             const std::function<void(const LibraryAddition&)>& each) const;

  void remove(const std::string& name) const;

 private:
  std::string folder_;
};

}  // namespace stepdb
