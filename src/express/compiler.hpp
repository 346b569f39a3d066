#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "base/diagnostic.hpp"
#include "express/schema.hpp"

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
};

struct Compilation {
  std::shared_ptr<const Schema> schema;  ///< Null if any diagnostic is an error.
  std::vector<Diagnostic> diagnostics;
};

Compilation compile(std::vector<Source> sources, const CompileOptions& options = {});

/// The same, but throws the first error, saying how many more there are.
std::shared_ptr<const Schema> compile_or_throw(std::vector<Source> sources,
                                               const CompileOptions& options = {});

}  // namespace stepdb::express
