#include "base/io/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "base/diagnostic.hpp"

namespace stepdb {

namespace fs = std::filesystem;

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(path_, ignored);
  // Renaming would replace a link or a device instead of writing to it.
  if (!fs::exists(status) || fs::is_regular_file(status)) {
    temporary_path_ = path_ + ".part" + std::to_string(getpid());
  }
  const std::string& opened = temporary_path_.empty() ? path_ : temporary_path_;
  descriptor_ = open(opened.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  if (descriptor_ < 0) throw system_failure("write", path_);
  if (fs::is_regular_file(status)) fs::permissions(opened, status.permissions(), ignored);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw system_failure("write", path_);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::commit() {
  if (close(std::exchange(descriptor_, -1)) != 0) throw system_failure("write", path_);
  if (temporary_path_.empty()) return;
  if (std::rename(temporary_path_.c_str(), path_.c_str()) != 0)
    throw system_failure("write", path_);
  temporary_path_.clear();
}

}  // namespace stepdb
