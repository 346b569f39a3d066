#include "express/sources.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/io/input.hpp"
#include "base/text.hpp"
#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

namespace fs = std::filesystem;

bool is_express_file(const fs::directory_entry& entry) {
  const std::string extension = to_lower(entry.path().extension().string());
  std::error_code unreadable;
  return (extension == ".exp" || extension == ".express") && entry.is_regular_file(unreadable);
}

template <typename Iterator>
std::vector<SchemaFile> scan(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  for (Iterator entry(folder, fs::directory_options::skip_permission_denied, error);
       !error && entry != Iterator(); entry.increment(error)) {
    if (is_express_file(*entry)) paths.push_back(entry->path().string());
  }
  if (error) throw Error(Failure::machine, codes::io, "cannot read: " + error.message(), {folder});
  std::sort(paths.begin(), paths.end());
  std::vector<SchemaFile> files;
  files.reserve(paths.size());
  for (const std::string& path : paths) files.push_back({path, headings_in(read_file(path))});
  return files;
}

bool declares(const SchemaFile& file, std::string_view name) {
  return std::any_of(file.schemas.begin(), file.schemas.end(), [&](const SchemaHeading& schema) {
    return equal_ignoring_case(schema.name, name);
  });
}

/// A set of files that grows until it has every schema that it interfaces and that can be had.
class Gathering {
 public:
  explicit Gathering(const std::vector<SchemaFile>& available) : available_(available) {}

  void add(const SchemaFile& file) {
    files_.push_back(&file);
    for (const SchemaHeading& schema : file.schemas) names_.insert(schema.name);
  }

  /// False if no file declares `name`.
  bool require(std::string_view name, const fs::path& preferred_folder = {}) {
    if (names_.contains(to_lower(name))) return true;
    const SchemaFile* chosen = nullptr;
    for (const SchemaFile& file : available_) {
      if (!declares(file, name)) continue;
      const bool is_preferred = fs::path(file.path).parent_path() == preferred_folder;
      if (chosen == nullptr || is_preferred) chosen = &file;
      if (is_preferred) break;
    }
    if (chosen != nullptr) add(*chosen);
    return chosen != nullptr;
  }

  /// False if some interfaced schema is missing.
  bool complete() {
    bool is_complete = true;
    for (std::size_t done = 0; done < files_.size();) {
      const SchemaFile& file = *files_[done++];
      const fs::path folder = fs::path(file.path).parent_path();
      for (const SchemaHeading& schema : file.schemas) {
        for (const std::string& name : schema.interfaced) is_complete &= require(name, folder);
      }
    }
    return is_complete;
  }

  const std::vector<const SchemaFile*>& files() const { return files_; }

 private:
  const std::vector<SchemaFile>& available_;
  std::vector<const SchemaFile*> files_;
  std::set<std::string> names_;  ///< Of the schemas in those files.
};

std::vector<Source> read_all(std::span<const SchemaFile* const> files) {
  std::vector<Source> sources;
  for (const SchemaFile* file : files) sources.push_back({file->path, read_file(file->path)});
  return sources;
}

/// `source` is read only once, since it may be a pipe.
std::vector<Source> with_interfaced(Source source, const SchemaFile& file,
                                    const std::vector<SchemaFile>& available) {
  Gathering gathering(available);
  gathering.add(file);
  gathering.complete();
  std::vector<Source> sources = read_all(std::span(gathering.files()).subspan(1));
  sources.insert(sources.begin(), std::move(source));
  return sources;
}

using Group = std::set<const SchemaFile*>;

/// Two groups compile as one if they share a file and no other two of their files share a schema.
bool can_merge(const Group& left, const Group& right) {
  bool shares_file = false;
  for (const SchemaFile* file : left) {
    if (right.contains(file)) {
      shares_file = true;
      continue;
    }
    for (const SchemaHeading& schema : file->schemas) {
      const auto is_rival = [&](const SchemaFile* other) { return declares(*other, schema.name); };
      if (std::any_of(right.begin(), right.end(), is_rival)) return false;
    }
  }
  return shares_file;
}

std::vector<Group> connected_groups(const std::vector<SchemaFile>& files) {
  std::vector<Group> groups;
  for (const SchemaFile& file : files) {
    Gathering gathering(files);
    gathering.add(file);
    gathering.complete();
    Group group(gathering.files().begin(), gathering.files().end());
    std::erase_if(groups, [&](const Group& other) {
      if (!can_merge(group, other)) return false;
      group.insert(other.begin(), other.end());
      return true;
    });
    groups.push_back(std::move(group));
  }
  return groups;
}

}  // namespace

std::vector<SchemaHeading> headings_in(std::string_view bytes) {
  const std::string text = text_of_file(bytes);
  SymbolTable symbols;
  Arena arena;
  Tokens tokens(text, symbols, arena);
  std::vector<SchemaHeading> schemas;
  while (!tokens.at(TokenKind::end_of_text)) {
    tokens.skip_to({TokenKind::schema, TokenKind::from});
    const TokenKind keyword = tokens.take().kind;
    if (!tokens.at(TokenKind::name)) continue;
    const std::string name(tokens.lower_case(tokens.take()));
    if (keyword == TokenKind::schema) {
      const bool has_version = tokens.at(TokenKind::string_literal);
      const std::string version(has_version ? string_value(tokens, tokens.take()) : "");
      if (tokens.at(TokenKind::semicolon)) schemas.push_back({name, version});
    } else if (!schemas.empty()) {
      schemas.back().interfaced.push_back(name);
    }
  }
  return schemas;
}

std::vector<SchemaFile> scan_folder(const std::string& folder) {
  return scan<fs::recursive_directory_iterator>(folder);
}

std::vector<Source> gather_file(const std::string& path, const std::vector<SchemaFile>& available) {
  Source source{path, read_file(path)};
  const SchemaFile file{path, headings_in(source.bytes)};
  return with_interfaced(std::move(source), file, available);
}

std::vector<Source> gather_file(const std::string& path) {
  Source source{path, read_file(path)};
  const SchemaFile file{path, headings_in(source.bytes)};
  std::vector<SchemaFile> neighbours;
  Gathering alone(neighbours);
  alone.add(file);
  if (!alone.complete()) {
    const std::string folder = fs::path(path).parent_path().string();
    neighbours = scan<fs::directory_iterator>(folder.empty() ? "." : folder);
  }
  return with_interfaced(std::move(source), file, neighbours);
}

std::vector<Source> gather_schemas(const std::vector<std::string>& names,
                                   const std::vector<SchemaFile>& available) {
  Gathering gathering(available);
  for (const std::string& name : names) {
    if (!gathering.require(name)) return {};
  }
  gathering.complete();
  return read_all(gathering.files());
}

std::vector<std::vector<Source>> gather_groups(const std::string& path) {
  std::vector<std::vector<Source>> groups;
  std::error_code unreadable;
  if (!fs::is_directory(path, unreadable)) {
    groups.push_back(gather_file(path));
    return groups;
  }
  const std::vector<SchemaFile> files = scan_folder(path);
  if (files.empty()) {
    throw Error(Failure::usage, code_of(Problem::no_schema), "this folder has no .exp file",
                {path});
  }
  for (const Group& group : connected_groups(files)) {
    groups.push_back(read_all(std::vector<const SchemaFile*>(group.begin(), group.end())));
  }
  return groups;
}

}  // namespace stepdb::express
