#include <filesystem>
#include <set>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

/// What stands between `opening` and `closing`, on each line of a file that starts with `opening`.
std::vector<std::string> names_after(const std::string& path, std::string_view opening,
                                     char closing) {
  const std::string text = contents_of(path);
  std::vector<std::string> names;
  for (std::string_view line : split(text, '\n')) {
    if (!line.starts_with(opening)) continue;
    line.remove_prefix(opening.size());
    names.emplace_back(line.substr(0, line.find(closing)));
  }
  return names;
}

TEST_CASE("Each stage includes only those that the manual lists before it", "[manual]") {
  namespace fs = std::filesystem;
  std::set<std::string> allowed = {"stepdb"};
  std::vector<std::string> breaches;
  for (const std::string& stage : names_after(source_path("docs/architecture.md"), "| `", '`')) {
    allowed.insert(stage);
    for (const auto& entry : fs::recursive_directory_iterator(source_path("src/" + stage))) {
      if (!entry.is_regular_file()) continue;
      for (const std::string& included : names_after(entry.path(), "#include \"", '/')) {
        if (!allowed.contains(included))
          breaches.push_back(entry.path().string() + ": " + included);
      }
    }
  }
  for (const auto& folder : fs::directory_iterator(source_path("src"))) {
    if (!allowed.contains(folder.path().filename())) breaches.push_back(folder.path());
  }
  CAPTURE(breaches);
  CHECK(breaches.empty());
}

}  // namespace
}  // namespace stepdb::testing
