#include "schemas/schema_library.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "api/guard.hpp"
#include "express/sources.hpp"
#include "schemas/published.hpp"
#include "stepdb/schemas.hpp"

namespace stepdb {
namespace {

/// Files that compile together go by their folder's name, and any other by its own.
std::string library_name_for(const std::string& path, const std::vector<express::Source>& sources) {
  const bool is_set = sources.size() > 1 && std::filesystem::is_directory(path);
  const std::filesystem::path first =
      std::filesystem::absolute(sources.front().name).lexically_normal();
  return (is_set ? first.parent_path().filename() : first.stem()).string();
}

}  // namespace

SchemaLibrary::SchemaLibrary() : folder_(schemas::user_library_folder()) {}

std::vector<LibraryEntry> SchemaLibrary::entries() const {
  return api::guarded({}, [&] { return schemas::LibraryFolder(folder_).entries(); });
}

std::vector<AvailableSchema> SchemaLibrary::available() {
  std::vector<AvailableSchema> available;
  for (const schemas::PublishedSchema& schema : schemas::published_schemas()) {
    available.push_back({std::string(schema.name), std::string(schema.title),
                         std::string(schema.sha256),
                         fmt::format("{}/{}", schemas::published_schemas_site, schema.path)});
  }
  return available;
}

void SchemaLibrary::add(const std::string& path,
                        const std::function<void(const LibraryAddition&)>& each) const {
  api::guarded({}, [&] {
    const std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
    if (groups.empty())
      throw Error(Failure::usage, codes::no_files, "this folder has no .exp file", {path});
    for (const std::vector<express::Source>& sources : groups) {
      LibraryAddition addition;
      try {
        addition = schemas::LibraryFolder(folder_).add(sources, library_name_for(path, sources));
      } catch (const Error& error) {
        if (error.failure() != Failure::refused) throw;
        addition.refusal = error;
      }
      api::shielded(each)(addition);
    }
  });
}

void SchemaLibrary::fetch(const std::vector<std::string>& names, const std::string& mirror,
                          const std::function<void(const LibraryAddition&)>& each) const {
  api::guarded({}, [&] {
    // A mistyped name is told before anything is downloaded.
    for (const std::string& name : names) schemas::published_schema_named(name);
    const std::string_view site = mirror.empty() ? schemas::published_schemas_site : mirror;
    for (const std::string& name : names) {
      api::shielded(each)(
          schemas::LibraryFolder(folder_).fetch(schemas::published_schema_named(name), site));
    }
  });
}

void SchemaLibrary::remove(const std::string& name) const {
  api::guarded({}, [&] { schemas::LibraryFolder(folder_).remove(name); });
}

}  // namespace stepdb
