#include <filesystem>
#include <map>
#include <set>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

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

/// The .cpp and .hpp files in and below a folder of the project.
std::vector<std::filesystem::path> sources_in(const std::string& folder) {
  std::vector<std::filesystem::path> sources;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(source_path(folder))) {
    if (entry.path().extension() == ".cpp" || entry.path().extension() == ".hpp")
      sources.push_back(entry.path());
  }
  return sources;
}

/// The lines in and below a folder, other than comments, on which `pattern` is found.
std::string lines_matching(const std::string& pattern, const std::string& folder) {
  const RunResult found =
      run({"grep", "-rnP", "--include=*.?pp", R"(^(?!\s*//).*?)" + pattern, source_path(folder)});
  REQUIRE(found.exit_status < 2);
  return found.out;
}

TEST_CASE("The program is a client of the public interface", "[manual]") {
  CHECK_THAT(lines_matching(R"(#include "(?!stepdb/|base/|cli/))", "src/cli"), Equals(""));
  CHECK_THAT(lines_matching(R"(#include ("(?!stepdb/)|<.*[./]))", "include"), Equals(""));
  for (const auto& stage : std::filesystem::directory_iterator(source_path("src"))) {
    const std::string name = stage.path().filename();
    CHECK(lines_matching(R"("[^"]*--[a-z])", "src/" + name).empty() == (name != "cli"));
  }
}

TEST_CASE("No folder but that of the commands has over 20 source files", "[manual]") {
  std::map<std::filesystem::path, int> counts;
  for (const char* folder : {"src", "include"}) {
    for (const std::filesystem::path& source : sources_in(folder)) ++counts[source.parent_path()];
  }
  for (const auto& [folder, count] : counts) {
    INFO(folder);
    CHECK((count <= 20 || folder.filename() == "commands"));
  }
}

TEST_CASE("Every diagnostic code stands in the catalogue, and is in use", "[manual]") {
  std::string code;
  for (const std::filesystem::path& source : sources_in("src")) code += contents_of(source);
  const auto names =
      names_after(source_path("include/stepdb/codes.hpp"), "constexpr const char* ", ' ');
  CHECK(names.size() > 100);
  for (const std::string& name : names) {
    INFO(name);
    CHECK(contains(code, "codes::" + name));
  }
  // A code comes after a Failure, or after a Severity and perhaps a place.
  const RunResult literal =
      run({"grep", "-rlzP", "--include=*.?pp",
           R"((Failure::\w+,|Severity::\w+,(\s*\{[^{}]*\},)?|(refuse|object)\()\s*"[a-z0-9-]+",)",
           source_path("src")});
  CHECK_THAT(literal.out, Equals(""));
  CHECK(literal.exit_status == 1);
}

}  // namespace
}  // namespace stepdb::testing
