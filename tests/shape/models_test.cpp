#include <algorithm>
#include <map>
#include <set>

#include "shape/sketch.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

std::vector<Finding> shape_errors_in(const std::string& text, const SchemaPointer& schema) {
  const part21::ReadOptions options = {.encoding = "latin1"};
  const Input input = Input::from_memory("model", text);
  std::vector<Finding> findings = shape::check_shapes(
      mapping::read_population(input, part21::survey(input, options), options, schema), {});
  std::erase_if(findings,
                [](const Finding& finding) { return finding.severity != Severity::error; });
  return findings;
}

TEST_CASE("Each fault that is planted in a real solid is an error that names the place",
          "[shape][shared]") {
  if (skipped_without_shared()) return;
  for (const TsvRow& row : read_tsv(shared_path("cases/shape-faults.tsv"))) {
    INFO(row.at("model") << ": " << row.at("fault"));
    const std::string& records = row.at("records");
    const std::string changed = records.substr(0, records.find('='));
    const std::vector<Finding> errors = shape_errors_in(
        with_records(contents_of(shared_path(row.at("model"))), records), core_schema());
    CHECK(std::any_of(errors.begin(), errors.end(), [&](const Finding& finding) {
      return finding.outcome == Outcome::violated && contains(finding.message, changed);
    }));
  }
}

TEST_CASE("Real models have only the shape errors that were confirmed in their text",
          "[shape][shared]") {
  if (skipped_without_shared()) return;
  std::map<std::string, std::set<std::string>> found;
  for (const TsvRow& row : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    if (row.at("schema").starts_with("ifc")) continue;
    const std::string text = contents_of(shared_path("models/" + row.at("file")));
    for (const Finding& error : shape_errors_in(text, core_schema()))
      found[row.at("file")].insert(error.rule);
  }
  // In the first, the flat sides of the mirrored pins run clockwise about their normals. In the
  // second, the faces of the void look inward, and its oriented_closed_shell turns them once more.
  CHECK(found ==
        decltype(found){{"kompas_push_switch.step", {"inconsistent_face_and_surface_normals"}},
                        {"solidworks_asm_JST.step", {"wrongly_oriented_void"}}});
}

}  // namespace
}  // namespace stepdb::testing
