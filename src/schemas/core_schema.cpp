#include "schemas/core_schema.hpp"

#include "base/embedded.hpp"

namespace stepdb::schemas {

std::shared_ptr<const express::Schema> compile_core(express::Depth depth) {
  std::vector<express::Source> sources;
  for (const EmbeddedFile& file : embedded_files("schema_sql/core/")) {
    sources.push_back({std::string(file.path), std::string(file.text)});
  }
  return express::compile_or_throw(
      std::move(sources), {.depth = depth, .main_schema = "built_in_core", .is_partial = true});
}

}  // namespace stepdb::schemas
