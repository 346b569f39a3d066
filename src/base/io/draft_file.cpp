#include "base/io/draft_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>
#include <tuple>
#include <utility>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

namespace fs = std::filesystem;

/// Calls a function at the end of a scope, and leaves errno as it was.
template <typename Action>
class AtScopeEnd {
 public:
  explicit AtScopeEnd(Action action) : action_(std::move(action)) {}
  ~AtScopeEnd() {
    const int cause = errno;
    action_();
    errno = cause;
  }
  AtScopeEnd(const AtScopeEnd&) = delete;
  AtScopeEnd& operator=(const AtScopeEnd&) = delete;

 private:
  Action action_;
};

void sync_descriptor(int descriptor, const std::string& shown_path) {
  // EINVAL means that this file system has no such thing as syncing.
  if (fsync(descriptor) != 0 && errno != EINVAL) throw system_failure("write", shown_path);
}

/// Both may fail, on a file system without owners or for a user who may not give files away.
void take_owner_and_mode(int descriptor, const struct stat& model) {
  if (fchown(descriptor, model.st_uid, model.st_gid) != 0) {
    std::ignore = fchown(descriptor, static_cast<uid_t>(-1), model.st_gid);
  }
  fchmod(descriptor, model.st_mode & ACCESSPERMS);
}

/// Returns 0, or -1 with errno, as a system call does.
int rename_unless_taken(const char* from, const char* to) {
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return 0;
  if (errno == EEXIST) return -1;
  // NFS lacks that flag, but has hard links.
  if (link(from, to) == 0) return 0;
  if (errno == EEXIST) return -1;
  // With neither, an empty file claims the name first.
  const int claim = open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
  if (claim < 0) return -1;
  close(claim);
  return std::rename(from, to);
}

}  // namespace

DraftFile::DraftFile(const fs::path& folder, std::string shown_path)
    : shown_path_(std::move(shown_path)),
      descriptor_(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, DEFFILEMODE)) {
  if (descriptor_ >= 0) return;
  // NFS, FAT and others lack O_TMPFILE. A file that is removed at once is just as nameless, but it
  // cannot be linked again, so it will be copied.
  const DeferredInterrupts deferred;
  const fs::path name = temporary_name_in(folder);
  descriptor_ = open(name.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
  if (descriptor_ < 0) throw system_failure("write", shown_path_);
  unlink(name.c_str());
}

DraftFile::~DraftFile() {
  close(descriptor_);
}

void DraftFile::write(std::string_view bytes) {
  write_all(descriptor_, bytes, shown_path_);
}

void DraftFile::imitate(const fs::path& path) {
  if (struct stat model{}; stat(path.c_str(), &model) == 0) take_owner_and_mode(descriptor_, model);
}

void DraftFile::sync() {
  sync_descriptor(descriptor_, shown_path_);
}

bool DraftFile::create(const fs::path& path) {
  if (link_as(path)) return true;
  if (errno == EEXIST) return false;
  const DeferredInterrupts deferred;
  const fs::path temporary = temporary_name_in(folder_of(path));
  const AtScopeEnd tidy([&] { unlink(temporary.c_str()); });
  copy_to(temporary);
  if (rename_unless_taken(temporary.c_str(), path.c_str()) == 0) return true;
  if (errno == EEXIST) return false;
  throw system_failure("write", shown_path_);
}

void DraftFile::replace(const fs::path& path) {
  if (link_as(path)) return;
  // A link cannot take a file's place. Only a rename can, and that needs a name to start from.
  const DeferredInterrupts deferred;
  const fs::path temporary = temporary_name_in(folder_of(path));
  const AtScopeEnd tidy([&] { unlink(temporary.c_str()); });
  if (!link_as(temporary)) copy_to(temporary);
  if (std::rename(temporary.c_str(), path.c_str()) != 0) throw system_failure("write", shown_path_);
}

bool DraftFile::link_as(const fs::path& path) const {
  const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
  return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

void DraftFile::copy_to(const fs::path& path) const {
  const int copy = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, DEFFILEMODE);
  if (copy < 0) throw system_failure("write", shown_path_);
  const AtScopeEnd closing([&] { close(copy); });
  if (struct stat draft{}; fstat(descriptor_, &draft) == 0) take_owner_and_mode(copy, draft);
  std::vector<char> buffer(std::size_t{1} << 20);
  for (off_t offset = 0;;) {
    const ssize_t count = pread(descriptor_, buffer.data(), buffer.size(), offset);
    if (count == 0) break;
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) throw system_failure("write", shown_path_);
    write_all(copy, {buffer.data(), static_cast<std::size_t>(count)}, shown_path_);
    offset += count;
  }
  sync_descriptor(copy, shown_path_);
}

DeferredInterrupts::DeferredInterrupts() {
  sigset_t interrupts;
  sigemptyset(&interrupts);
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM}) sigaddset(&interrupts, signal);
  pthread_sigmask(SIG_BLOCK, &interrupts, &before_);
}

DeferredInterrupts::~DeferredInterrupts() {
  pthread_sigmask(SIG_SETMASK, &before_, nullptr);
}

fs::path temporary_name_in(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format(".stepdb-{:08x}{:08x}", random(), random());
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // A drop box takes files but cannot be opened, so all that is left is to sync everything.
  if (descriptor < 0 && errno == EACCES) return ::sync();
  if (descriptor < 0) throw system_failure("write", folder.string());
  const AtScopeEnd closing([&] { close(descriptor); });
  sync_descriptor(descriptor, folder.string());
}

void write_all(int descriptor, std::string_view bytes, const std::string& shown_path) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) throw system_failure("write", shown_path);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

}  // namespace stepdb
