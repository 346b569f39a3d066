#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace stepdb {

class DraftFile;

/// A folder of files that appears whole or not at all. Until commit() nothing of it has a name, so
/// a process that ends before then, in whatever way, leaves nothing behind.
class OutputFolder {
 public:
  /// `path` must be new or an empty folder. Missing folders above it will be made.
  /// A new one is put together under a hidden name beside it. Where even that must not be seen,
  /// `staging` names a folder further up to do it in.
  explicit OutputFolder(std::string path, std::filesystem::path staging = {});
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// Begins the next file. Its name is relative to the folder, and may have folders of its own.
  void start_file(std::string name);
  /// Appends to the file that was begun last.
  void write(std::string_view bytes);

  /// When this returns, every file and every name is on disk.
  void commit();

 private:
  struct File {
    std::string name;
    std::unique_ptr<DraftFile> draft;
    std::string bytes;  ///< Only if there is no draft.
  };

  void require_unused() const;
  void name_files(const std::filesystem::path& folder, std::vector<std::filesystem::path>& made);

  std::string path_;
  std::filesystem::path staging_;
  std::filesystem::path nearest_;  ///< The folder itself, or the nearest one above it that exists.
  std::vector<File> files_;
};

}  // namespace stepdb
