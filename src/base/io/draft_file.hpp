#pragma once

#include <csignal>
#include <filesystem>
#include <string>
#include <string_view>

// The system calls behind OutputFile and OutputFolder.
//
// Bytes are first written to a file that has no name, so the kernel removes it however the process
// ends, and no signal handler is needed. It gets its name only when it is whole and on disk.

namespace stepdb {

/// A file that is being written, and is in no folder yet.
class DraftFile {
 public:
  /// The draft lies on the file system of `folder`. Errors name `shown_path`.
  DraftFile(const std::filesystem::path& folder, std::string shown_path);
  ~DraftFile();
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;

  void write(std::string_view bytes);
  /// Takes the permissions of the file at `path`, if there is one, and its owner if that is
  /// allowed.
  void imitate(const std::filesystem::path& path);
  /// Waits until the bytes are on disk.
  void sync();

  /// Makes the bytes appear at `path` all at once. False if something is there already.
  [[nodiscard]] bool create(const std::filesystem::path& path);
  /// The same, in the place of any file that is there.
  void replace(const std::filesystem::path& path);

 private:
  bool link_as(const std::filesystem::path& path) const;
  void copy_to(const std::filesystem::path& path) const;

  std::string shown_path_;
  int descriptor_ = -1;
};

/// While it lives, the signals that ask a program to stop wait, as far as this thread goes. It
/// spans the few calls during which a temporary name exists.
class DeferredInterrupts {
 public:
  DeferredInterrupts();
  ~DeferredInterrupts();
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;

 private:
  sigset_t before_{};
};

/// A hidden name in `folder` that no other writer will choose.
std::filesystem::path temporary_name_in(const std::filesystem::path& folder);

/// The folder that holds `path`; "." for a bare name.
std::filesystem::path folder_of(const std::filesystem::path& path);

/// Waits until a folder's list of names is on disk.
void sync_folder(const std::filesystem::path& folder);

/// Writes all of `bytes` to an open file.
void write_all(int descriptor, std::string_view bytes, const std::string& shown_path);

}  // namespace stepdb
