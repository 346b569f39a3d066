#include "store/file/side_files.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>

namespace stepdb::store {
namespace {

bool holds_anything(const std::string& path) {
  std::error_code absent;
  return std::filesystem::file_size(path, absent) > 0 && !absent;
}

}  // namespace

std::string pending_side_file(const std::string& path) {
  for (const char* suffix : {"-journal", "-wal"}) {
    if (holds_anything(path + suffix)) return path + suffix;
  }
  return "";
}

std::vector<Diagnostic> set_side_files_aside(const std::string& path) {
  std::vector<Diagnostic> warnings;
  for (std::string file; !(file = pending_side_file(path)).empty();) {
    const std::string aside = unused_path(file + ".orphan");
    if (std::rename(file.c_str(), aside.c_str()) != 0) throw system_failure("rename", file);
    warnings.push_back({Severity::warning,
                        {file},
                        codes::orphaned_journal,
                        fmt::format("this belonged to an earlier file of that name, and is now {}; "
                                    "delete it, unless that file was moved and still needs it",
                                    aside)});
  }
  const std::string index = path + "-shm";
  if (std::remove(index.c_str()) != 0 && errno != ENOENT) throw system_failure("remove", index);
  return warnings;
}

std::string unused_path(const std::string& path) {
  std::string unused = path;
  std::error_code absent;
  for (int number = 2; std::filesystem::exists(std::filesystem::symlink_status(unused, absent));) {
    unused = fmt::format("{}{}", path, number++);
  }
  return unused;
}

}  // namespace stepdb::store
