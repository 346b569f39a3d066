#include "schemas/schema_candidates.hpp"

#include <algorithm>
#include <filesystem>

namespace stepdb::schemas {

SchemaCandidate::SchemaCandidate(std::string_view schema_name, std::string origin, Loader load)
    : name_(parse_schema_name(schema_name)), origin_(std::move(origin)), load_(std::move(load)) {}

int SchemaCandidate::edition() {
  if (!edition_) edition_ = name_.protocol == "ap242" ? ap242_edition_of(load_().at(0)) : 0;
  return *edition_;
}

std::shared_ptr<const express::Schema> SchemaCandidate::compiled(express::Depth depth) {
  if (!schema_ || (depth == express::Depth::everything && !schema_->has_rules())) {
    schema_ = express::compile_or_throw(
        load_(), {.depth = depth, .main_schema = name_.name, .is_new = true});
  }
  return schema_;
}

SchemaShelf::SchemaShelf(std::string folder, std::vector<KeptSchema> kept)
    : folder_(std::move(folder)), kept_(std::move(kept)) {}

void SchemaShelf::look() {
  std::error_code missing;
  if (std::filesystem::is_directory(folder_, missing)) files_ = express::scan_folder(folder_);
  for (const express::SchemaFile& file : files_) {
    for (const express::SchemaHeading& schema : file.schemas) {
      candidates_.emplace_back(schema.name, file.path,
                               [this, &file] { return express::gather_file(file.path, files_); });
    }
  }
  for (auto kept = kept_.rbegin(); kept != kept_.rend(); ++kept) {
    candidates_.emplace_back(kept->name, "the repository", kept->load);
  }
  has_looked_ = true;
}

std::vector<SchemaCandidate*> SchemaShelf::matching(const std::vector<SchemaName>& wanted) {
  if (!has_looked_) look();
  if (SchemaCandidate* together = all_together(wanted)) return {together};
  std::vector<SchemaCandidate*> found;
  const auto add_those = [&](const auto& is_match) {
    bool has_match = false;
    for (SchemaCandidate& candidate : candidates_) {
      if (!is_match(candidate.name())) continue;
      has_match = true;
      if (std::find(found.begin(), found.end(), &candidate) == found.end())
        found.push_back(&candidate);
    }
    return has_match;
  };
  for (const SchemaName& name : wanted) {
    if (add_those([&](const SchemaName& each) { return each.name == name.name; })) continue;
    if (name.protocol.empty()) continue;
    add_those([&](const SchemaName& each) { return each.protocol == name.protocol; });
  }
  return found;
}

SchemaCandidate* SchemaShelf::all_together(const std::vector<SchemaName>& wanted) {
  std::vector<std::string> names;
  for (const SchemaName& name : wanted) {
    // Protocols are whole in themselves, and declare the same entities differently.
    if (!name.protocol.empty()) return nullptr;
    names.push_back(name.name);
  }
  if (names.size() < 2) return nullptr;
  if (const auto known = combinations_.find(names); known != combinations_.end())
    return &known->second;
  std::vector<express::Source> sources = express::gather_schemas(names, files_);
  if (sources.empty()) return nullptr;
  const auto load = [sources = std::move(sources)] { return sources; };
  return &combinations_.try_emplace(names, names.front(), folder_, load).first->second;
}

}  // namespace stepdb::schemas
