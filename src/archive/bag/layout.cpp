#include "archive/bag/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "archive/bag/file_names.hpp"
#include "base/text.hpp"

namespace stepdb::archive {
namespace {

using Steps = std::vector<std::string>;

/// The top file starts below this many folders, so that a reference can lead upwards. Those that
/// none needs are dropped in the end.
constexpr std::size_t spare_levels = 16;
constexpr const char* spare_folder = "top";
/// Files that refer to each other through folders would have ever more and longer paths.
constexpr std::size_t most_copies = 16;
constexpr std::size_t longest_path = 1000;

/// It names a place on the exporter's machine. A CAD system then looks beside the referring file.
bool is_absolute_reference(std::string_view path) {
  return path.starts_with('/') || path.substr(0, path.find('/')).ends_with(':');
}

class Planner {
 public:
  Layout plan(const FileReference& top,
              const std::map<std::string, std::vector<FileReference>>& references) {
    Steps start(spare_levels, spare_folder);
    start.push_back(portable_name(top.path));
    claim(start, top.sha256);
    // Following a file's references adds more files.
    for (std::size_t next = 0; next < files_.size();) {
      const File referrer = files_[next++];
      const auto own = references.find(referrer.sha256);
      if (own == references.end()) continue;
      for (const FileReference& reference : own->second) follow(referrer, reference);
    }
    std::ptrdiff_t unneeded = spare_levels;
    for (const File& file : files_) {
      const auto first_real = std::find_if(file.steps.begin(), file.steps.end() - 1,
                                           [](const auto& step) { return step != spare_folder; });
      unneeded = std::min(unneeded, first_real - file.steps.begin());
    }
    for (const File& file : files_)
      layout_.paths[file.sha256].push_back(
          join({file.steps.begin() + unneeded, file.steps.end()}, "/"));
    return std::move(layout_);
  }

 private:
  struct File {
    Steps steps;
    std::string sha256;
  };

  void follow(const File& referrer, const FileReference& reference) {
    std::string_view path = reference.path;
    if (is_absolute_reference(path)) path.remove_prefix(path.rfind('/') + 1);
    Steps steps(referrer.steps.begin(), referrer.steps.end() - 1);
    bool is_as_written = true;
    const std::vector<std::string_view> written = split(path, '/');
    for (const std::string_view& step : written) {
      const bool is_folder = &step != &written.back();
      if (is_folder && (step.empty() || step == ".")) continue;
      if (is_folder && step == ".." && !steps.empty()) {
        steps.pop_back();
      } else {
        steps.push_back(portable_name(step));
        is_as_written = is_as_written && steps.back() == step;
      }
    }
    if (claim(steps, reference.sha256) && is_as_written) return;
    if (!told_.emplace(referrer.sha256, reference.path).second) return;
    layout_.warnings.push_back(
        {Severity::warning,
         {},
         codes::missing_file,
         fmt::format("the file that {} calls '{}' is in the bag, but cannot have that path, so a "
                     "CAD system will not find it",
                     referrer.steps.back(), reference.path)});
  }

  /// False if another file has the path, or a folder has, on a system that ignores letter case.
  bool claim(const Steps& steps, const std::string& sha256) {
    std::vector<std::string> keys;
    for (const std::string& step : steps)
      keys.push_back(
          fmt::format("{}/{}", keys.empty() ? "" : keys.back(), to_lower(composed_name(step))));
    if (const auto owner = owners_.find(keys.back()); owner != owners_.end())
      return owner->second == sha256;
    const bool is_below_a_file = std::ranges::any_of(keys, [&](const std::string& key) {
      const auto owner = owners_.find(key);
      return owner != owners_.end() && !owner->second.empty();
    });
    if (is_below_a_file || keys.back().size() > longest_path || ++copies_[sha256] > most_copies)
      return false;
    for (const std::string& key : keys) owners_.try_emplace(key);
    owners_[keys.back()] = sha256;
    files_.push_back({steps, sha256});
    return true;
  }

  std::vector<File> files_;
  std::map<std::string, std::string> owners_;  ///< By path, a file's SHA-256; "" for a folder.
  std::map<std::string, std::size_t> copies_;
  std::set<std::pair<std::string, std::string>> told_;
  Layout layout_;
};

}  // namespace

Layout lay_out(const FileReference& top,
               const std::map<std::string, std::vector<FileReference>>& references) {
  return Planner().plan(top, references);
}

}  // namespace stepdb::archive
