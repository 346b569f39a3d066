#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace stepdb {

class DraftFile;

/// A file that appears whole or not at all, however the process ends: until commit(), any older one
/// stays as it was. A symbolic link is followed. A device or a pipe is simply written to.
class OutputFile {
 public:
  /// Refuses to take the place of an SQLite database, of its journal or WAL, of a write-protected
  /// file (even for root), or of one of `inputs`: the files that the caller's job reads.
  explicit OutputFile(std::string path, std::vector<std::string> inputs = {});
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  /// When this returns, the file and its name are on disk.
  void commit();

 private:
  void require_replaceable() const;

  std::string path_;
  std::string target_;  ///< Where the links of `path_` lead.
  std::vector<std::string> inputs_;
  std::unique_ptr<DraftFile> draft_;  ///< Null for a device or a pipe.
  int stream_ = -1;                   ///< Open for those only.
};

/// Like OutputFile, but it replaces nothing at all, and so asks nothing about the path.
class NewFile {
 public:
  /// It gets the owner and permissions of the file at `like`, if there is one.
  explicit NewFile(std::string path, const std::string& like = {});
  ~NewFile();
  NewFile(const NewFile&) = delete;
  NewFile& operator=(const NewFile&) = delete;

  void write(std::string_view bytes);
  /// False if anything is at the path by now, even a dangling link; that is left as it is.
  [[nodiscard]] bool commit();

 private:
  std::string path_;
  std::unique_ptr<DraftFile> draft_;
};

}  // namespace stepdb
