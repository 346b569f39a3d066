#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "express/schema.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::express {

enum class Depth : std::uint8_t {
  everything,
  /// Skips algorithms, rules and derivations: enough to read stored values, and much quicker.
  declarations,
};

struct CompileOptions {
  Depth depth = Depth::everything;
  /// The SCHEMA whose names come first; if empty, the first one of the first source.
  std::string main_schema;
  bool is_partial = false;  ///< See Schema::is_partial().
  /// A flaw inside a rule, derivation or algorithm is a warning, and spoils only its own spot. With
  /// this, one that breaks the grammar is an error.
  bool refuses_malformed_rules = false;
  /// Holds the schema to size_limits.hpp, as `refuses_malformed_rules` does too. It is for a schema
  /// that no model is stored under yet: a stored one must compile, whatever its size.
  bool is_new = false;
};

struct Compilation {
  std::shared_ptr<const Schema> schema;  ///< Null if any diagnostic is an error.
  std::vector<Diagnostic> diagnostics;
};

Compilation compile(std::vector<Source> sources, const CompileOptions& options = {});

/// The same, but throws the first error, saying how many more there are.
std::shared_ptr<const Schema> compile_or_throw(std::vector<Source> sources,
                                               const CompileOptions& options = {});

/// An expression that was compiled apart from its schema, which must outlive it.
struct CompiledExpression {
  Formula formula;
  std::shared_ptr<const void> storage;  ///< Owns the tree and its text.
};

/// Compiles one expression, in which `#12` is an instance. Its names are those of the SCHEMA called
/// `scope_name`; if that is empty, those of the main one and then of any other. Throws a usage
/// error at the first flaw. With `self`, it may use SELF and that entity's attributes.
CompiledExpression compile_expression(const Schema& schema, std::string_view text,
                                      std::string_view scope_name = {},
                                      const Entity* self = nullptr);

}  // namespace stepdb::express
