#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "fuzz.hpp"

// Any bytes compile or give an error, and what compiles in full also compiles without its rules.

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace stepdb;
  const std::string bytes = fuzz::bytes_of(data, size);
  // Guessing a code page would take most of the time, so only some inputs need it.
  const std::vector<express::Source> sources = {
      {"fuzz.exp", size % 32 == 0 ? bytes : well_formed(bytes)}};
  express::headings_in(sources.front().bytes);
  const express::Compilation full = express::compile(sources);
  fuzz::require(full.schema || !full.diagnostics.empty(), "a failure has a diagnostic");
  for (const Diagnostic& diagnostic : full.diagnostics) {
    fuzz::require(is_utf8(diagnostic.message), "diagnostics are UTF-8", diagnostic.message);
  }
  const express::Compilation brief =
      express::compile(sources, {.depth = express::Depth::declarations});
  if (!full.schema) return 0;
  // A model is stored under the one and read back under the other.
  fuzz::require(brief.schema && brief.schema->entities().size() == full.schema->entities().size(),
                "both depths have the same entities");
  for (const express::Attribute* attribute : full.schema->attributes()) {
    express::to_string(*attribute->type);
    express::one_line(attribute->source);
    full.schema->locate(attribute->source);
  }
  return 0;
}
