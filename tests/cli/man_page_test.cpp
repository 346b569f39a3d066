// The man page and the bash completion, which the program writes from its commands' descriptions.

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

/// What bash would offer for the last of these words, with a space after each offer.
std::string completions(const std::vector<std::string>& words) {
  std::vector<std::string> call = {"bash", "-c", R"(
    source <("$1" --bash-completion)
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
    _stepdb
    for offer in "${COMPREPLY[@]}"; do printf '%s ' "$offer"; done)",
                                   "bash", build_path("stepdb")};
  call.insert(call.end(), words.begin(), words.end());
  const RunResult result = run(call);
  return result.out + result.err;
}

TEST_CASE("The man page is well formed and has the commands", "[ship]") {
  const RunResult page =
      run({"groff", "-man", "-ww", "-Tutf8", "-P-cbou"}, stepdb_output({"--man-page"}));
  CHECK(page.err.empty());
  for (const char* part : {"stepdb tree DB MODEL [OPTIONS]", "--depth N",
                           "$ stepdb bom parts.db trolley --format csv", "EXIT STATUS"}) {
    CAPTURE(part);
    CHECK(contains(page.out, part));
  }
}

TEST_CASE("Bash completes commands, options, formats and models", "[ship]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database, source_path("samples/trolley.step")});
  stepdb_output({"import", database, source_path("samples/flange.step"), "--name", "a $(b)"});
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"tr"}, "tree "},
      {{"sch"}, "schema "},
      {{"schema", "sq"}, "sql "},
      {{"help", "bo"}, "bom "},
      {{"tree", "--d"}, "--depth "},
      {{"tree", "--format", "js"}, "json jsonl "},
      {{"tree", ""}, ""},
      {{"tree", database, "t"}, "trolley "},
      {{"tree", "--depth", "1", database, "a"}, R"(a\ \$\(b\) )"},
      {{"tree", folder.path("absent.db"), ""}, ""},
      {{"query", database, "--model", "t"}, "trolley "}};
  for (const auto& [words, offers] : cases) CHECK(completions(words) == offers);
}

}  // namespace
}  // namespace stepdb::testing
