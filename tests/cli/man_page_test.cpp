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

TEST_CASE("A completed name reaches the program as that name", "[ship]") {
  const Scratch folder;
  const std::string database = folder.path("my parts.db");
  // What is typed, as bash cuts it into words; the end that bash replaces; and the name.
  struct Typed {
    std::vector<std::string> pieces;
    std::string replaced;
    std::string name;
  };
  const std::vector<Typed> cases = {{{"-E"}, "-E", "-E1-E2"},
                                    {{"q"}, "q", "q\"uo,te'"},
                                    {{"li"}, "li", "line\nbreak"},
                                    {{"G"}, "G", "Gehäuse & *"},
                                    {{R"(a\ )"}, R"(a\ )", "a $(b) `c`"},
                                    {{"'it"}, "it", "it's"},
                                    {{"\"d"}, "d", "d$x \\ \"!y"},
                                    {{"k", ":", "1"}, "1", "k:1 2"},
                                    {{"=", "1"}, "1", "=1+1"}};
  for (const Typed& typed : cases) {
    const std::string records = "#1=APPLICATION_CONTEXT('" + std::to_string(&typed - cases.data());
    stepdb_output({"import", database, folder.write("m.stp", step_file(records + "');")), "--name",
                   typed.name});
  }
  for (const Typed& typed : cases) {
    std::vector<std::string> call = {"bash",   "-c",          R"sh(
      source <("$1" --bash-completion)
      COMP_WORDS=("$1" tree "'$2'" "${@:4}") COMP_CWORD=$(($# - 1))
      word=$(printf %s "${@:4}")
      COMP_LINE="$1 tree '$2' $word" COMP_POINT=${#COMP_LINE}
      _stepdb "$1" "$3"
      [[ $word == [\"\']* ]] && closing=${word:0:1}
      for offer in "${COMPREPLY[@]}"; do eval "printf %s ${word%"$3"}$offer$closing"; done)sh", "bash", build_path("stepdb"),
                                     database, typed.replaced};
    call.insert(call.end(), typed.pieces.begin(), typed.pieces.end());
    const RunResult result = run(call);
    CHECK(result.out + result.err == typed.name);
  }
}

}  // namespace
}  // namespace stepdb::testing
