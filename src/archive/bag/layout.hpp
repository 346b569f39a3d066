#pragma once

#include <map>
#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// Where an assembly's files must lie in a bag, so that each reference from one to another leads to
// the right one. A reference is any text, and no path that comes of it leaves the bag.

namespace stepdb::archive {

struct FileReference {
  std::string path;    ///< As the referring file has it, with '/' between folders.
  std::string sha256;  ///< Of the file meant.
};

struct Layout {
  /// By a file's SHA-256, its paths from one common folder. It has several if the references
  /// differ, and none if another file needs the same path.
  std::map<std::string, std::vector<std::string>> paths;
  std::vector<Diagnostic> warnings;  ///< On references that will not lead to their files.
};

/// `references` are by the SHA-256 of the referring file.
Layout lay_out(const FileReference& top,
               const std::map<std::string, std::vector<FileReference>>& references);

}  // namespace stepdb::archive
