#include "base/io/output_folder.hpp"

#include <sys/stat.h>

#include <cerrno>
#include <cstdio>
#include <set>
#include <utility>

#include "base/io/draft_file.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

namespace fs = std::filesystem;

/// Each draft takes a descriptor, of which a process has few. Later files wait in memory.
constexpr std::size_t most_drafts = 128;

Error folder_in_use(const std::string& path) {
  return {Failure::usage, codes::folder_in_use, "the output needs a new or empty folder", {path}};
}

fs::path without_last_slash(const fs::path& path) {
  return path.has_filename() ? path : path.parent_path();
}

/// Makes `folder` and those above it that are missing, and lists them in `made`.
void make_folders(const fs::path& folder, std::vector<fs::path>& made) {
  std::error_code missing;
  if (fs::is_directory(folder, missing)) return;
  if (folder.has_parent_path()) make_folders(folder.parent_path(), made);
  if (mkdir(folder.c_str(), ACCESSPERMS) == 0) {
    made.push_back(folder);
  } else if (errno != EEXIST) {
    throw system_failure("make the folder", folder.string());
  }
}

}  // namespace

OutputFolder::OutputFolder(std::string path, fs::path staging)
    : path_(std::move(path)), staging_(std::move(staging)), nearest_(without_last_slash(path_)) {
  require_unused();
  std::error_code missing;
  while (nearest_ != "." && !fs::exists(nearest_, missing)) nearest_ = folder_of(nearest_);
  // A place that cannot be written is told now, not after the caller's work.
  const DraftFile trial(nearest_, path_);
}

OutputFolder::~OutputFolder() = default;

void OutputFolder::start_file(std::string name) {
  File& file = files_.emplace_back(File{std::move(name)});
  if (files_.size() > most_drafts) return;
  file.draft = std::make_unique<DraftFile>(nearest_, (fs::path(path_) / file.name).string());
}

void OutputFolder::write(std::string_view bytes) {
  File& file = files_.back();
  if (file.draft) return file.draft->write(bytes);
  file.bytes += bytes;
}

void OutputFolder::commit() {
  // All that takes time comes first, so that the names are given in a moment.
  for (const File& file : files_) {
    if (file.draft) file.draft->sync();
  }
  require_unused();
  const fs::path folder = without_last_slash(path_);
  const DeferredInterrupts deferred;
  std::vector<fs::path> made;
  std::error_code ignored;
  try {
    if (fs::exists(folder, ignored)) {
      // It may be a mount point or someone's working folder, so it is filled and not replaced.
      name_files(folder, made);
    } else {
      make_folders(folder_of(folder), made);
      const fs::path staging = temporary_name_in(staging_.empty() ? folder_of(folder) : staging_);
      name_files(staging, made);
      if (std::rename(staging.c_str(), folder.c_str()) != 0) {
        throw errno == ENOTEMPTY ? folder_in_use(path_) : system_failure("write", path_);
      }
    }
  } catch (...) {
    for (; !made.empty(); made.pop_back()) fs::remove(made.back(), ignored);
    throw;
  }

  std::set<fs::path> changed = {nearest_};
  for (const File& file : files_) {
    fs::path holder = folder_of(folder / file.name);
    while (changed.insert(holder).second) holder = folder_of(holder);
  }
  for (const fs::path& holder : changed) sync_folder(holder);
}

void OutputFolder::require_unused() const {
  std::error_code error;
  const bool exists = fs::exists(fs::symlink_status(without_last_slash(path_), error));
  if (path_.empty() ||
      (exists && !(fs::is_directory(path_, error) && fs::is_empty(path_, error)))) {
    throw folder_in_use(path_);
  }
}

void OutputFolder::name_files(const fs::path& folder, std::vector<fs::path>& made) {
  make_folders(folder, made);
  for (File& file : files_) {
    const fs::path path = folder / file.name;
    make_folders(path.parent_path(), made);
    std::unique_ptr<DraftFile> late_draft;
    if (!file.draft) {
      late_draft = std::make_unique<DraftFile>(folder, (fs::path(path_) / file.name).string());
      late_draft->write(file.bytes);
      late_draft->sync();
    }
    if (!(file.draft ? file.draft : late_draft)->create(path)) throw folder_in_use(path_);
    made.push_back(path);
  }
}

}  // namespace stepdb
