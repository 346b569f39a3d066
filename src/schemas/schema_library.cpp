#include "schemas/schema_library.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <set>

#include "base/digest.hpp"
#include "base/io/draft_file.hpp"
#include "base/io/input.hpp"
#include "base/io/output_folder.hpp"
#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "part21/scanning/characters.hpp"
#include "transport/download.hpp"

namespace stepdb::schemas {
namespace {

namespace fs = std::filesystem;

/// `name` in characters that need no quoting.
std::string plain_name(std::string name) {
  const auto is_odd = [](char c) { return !part21::is_name_character(c) && c != '-'; };
  std::replace_if(name.begin(), name.end(), is_odd, '_');
  return name.empty() || name.front() == '-' ? "schema" + name : name;
}

LibraryEntry read_entry(const fs::path& folder) {
  LibraryEntry entry{.name = folder.filename().string(), .folder = folder.string()};
  std::vector<express::Source> sources;
  for (const express::SchemaFile& file : express::scan_folder(entry.folder)) {
    sources.push_back({file.path, read_file(file.path)});
    for (const express::SchemaHeading& schema : file.schemas) entry.schemas.push_back(schema.name);
  }
  if (entry.schemas.empty()) return entry;
  entry.sha256 = express::digest_of(sources);
  if (const PublishedSchema* known = published_schema_with_digest(entry.sha256)) {
    entry.title = known->title;
  } else if (parse_schema_name(entry.schemas.front()).protocol == "ap242") {
    entry.title = fmt::format("AP242 edition {}, another copy", ap242_edition_of(sources.front()));
  }
  return entry;
}

std::optional<LibraryEntry> entry_with_digest(const LibraryFolder& library,
                                              std::string_view digest) {
  for (LibraryEntry& entry : library.entries()) {
    if (entry.sha256 == digest) return std::move(entry);
  }
  return std::nullopt;
}

void require_done(const std::error_code& error, const fs::path& path) {
  if (error)
    throw Error(Failure::machine, codes::io, "cannot write: " + error.message(), {path.string()});
}

void write_entry(const fs::path& folder, const std::vector<express::Source>& sources) {
  // Put together beside the library, where no search looks.
  OutputFolder output(folder.string(), folder_of(folder_of(folder)));
  std::set<std::string> taken;
  for (const express::Source& source : sources) {
    const std::string stem = plain_name(fs::path(source.name).stem().string());
    std::string name = stem + ".exp";
    for (int copy = 2; !taken.insert(name).second; ++copy) {
      name = fmt::format("{}-{}.exp", stem, copy);
    }
    output.start_file(name);
    output.write(source.bytes);
  }
  output.commit();
}

}  // namespace

std::string user_library_folder() {
  // The XDG specification has a relative path ignored.
  const char* data = std::getenv("XDG_DATA_HOME");
  if (data != nullptr && *data == '/') return (fs::path(data) / "stepdb/schemas").string();
  const char* home = std::getenv("HOME");
  if (home == nullptr || *home == '\0') return "";
  return (fs::path(home) / ".local/share/stepdb/schemas").string();
}

std::vector<LibraryEntry> LibraryFolder::entries() const {
  std::vector<LibraryEntry> found;
  std::error_code error;
  for (fs::directory_iterator each(folder_, error); !error && each != fs::directory_iterator();
       each.increment(error)) {
    std::error_code unreadable;
    if (!each->is_directory(unreadable)) continue;
    LibraryEntry entry = read_entry(each->path());
    if (!entry.schemas.empty()) found.push_back(std::move(entry));
  }
  if (error && error != std::errc::no_such_file_or_directory) {
    throw Error(Failure::machine, codes::io, "cannot read: " + error.message(), {folder_});
  }
  std::sort(found.begin(), found.end(), [](const LibraryEntry& left, const LibraryEntry& right) {
    return left.name < right.name;
  });
  return found;
}

LibraryAddition LibraryFolder::add(const std::vector<express::Source>& sources,
                                   const std::string& name) {
  if (folder_.empty()) {
    throw Error(Failure::usage, codes::no_library,
                "set HOME or XDG_DATA_HOME to have a schema library");
  }
  const std::string digest = express::compile_or_throw(sources, {.is_new = true})->digest();
  if (auto known = entry_with_digest(*this, digest)) return {std::move(*known), false};
  const fs::path destination = fs::path(folder_) / unused_name(name, digest);
  write_entry(destination, sources);
  return {read_entry(destination)};
}

std::string LibraryFolder::unused_name(const std::string& wish, const std::string& digest) const {
  const PublishedSchema* known = published_schema_with_digest(digest);
  const std::string name = known != nullptr ? std::string(known->name) : plain_name(wish);
  std::error_code missing;
  return fs::exists(fs::path(folder_) / name, missing) ? name + '-' + digest.substr(0, 8) : name;
}

LibraryAddition LibraryFolder::fetch(const PublishedSchema& schema, std::string_view site) {
  if (auto known = entry_with_digest(*this, schema.sha256)) return {std::move(*known), false};
  while (site.ends_with('/')) site.remove_suffix(1);
  const std::string address = fmt::format("{}/{}", site, schema.path);
  constexpr std::size_t largest_schema = std::size_t{32} << 20;
  std::string bytes = download(address, largest_schema);
  if (const std::string digest = sha256(bytes); digest != schema.sha256) {
    throw Error(Failure::refused, codes::wrong_hash,
                fmt::format("what {} gave is not {}: its SHA-256 is {}, not {}; nothing was added",
                            address, schema.name, digest, schema.sha256));
  }
  return add({{fmt::format("{}.exp", schema.name), std::move(bytes)}}, std::string(schema.name));
}

void LibraryFolder::remove(std::string_view name) {
  std::vector<std::string> names;
  for (const LibraryEntry& entry : entries()) {
    names.push_back(entry.name);
    if (entry.name != name) continue;
    const DeferredInterrupts deferred;  // Half of an entry would still be found.
    std::error_code error;
    fs::remove_all(entry.folder, error);
    require_done(error, entry.folder);
    return;
  }
  throw Error(Failure::usage, codes::unknown_schema,
              fmt::format("the library has no schema '{}'{}", name, did_you_mean(name, names)));
}

}  // namespace stepdb::schemas
