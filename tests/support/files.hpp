#pragma once

#include <map>
#include <string>
#include <vector>

namespace stepdb::testing {

/// A temporary folder, removed with all that it holds.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  std::string path(const std::string& name = "") const { return folder_ + '/' + name; }
  /// Writes a file, with any folders that it needs, and returns its path.
  std::string write(const std::string& name, std::string_view bytes) const;

 private:
  std::string folder_;
};

std::string contents_of(const std::string& path);

using TsvRow = std::map<std::string, std::string>;

/// The rows of a tab-separated file, by the names in its first line.
std::vector<TsvRow> read_tsv(const std::string& path);

/// A whole Part 21 file around `records`, the first of which stands on line 8.
std::string step_file(std::string_view records, std::string_view schema = "AUTOMOTIVE_DESIGN");

}  // namespace stepdb::testing
