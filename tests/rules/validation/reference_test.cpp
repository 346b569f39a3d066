// The validator on published schemas and other people's files.

#include <set>

#include "base/io/input.hpp"
#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/validating.hpp"

namespace stepdb::rules {
namespace {

using testing::published_schema;
using testing::read_tsv;
using testing::shared_path;
using testing::TsvRow;
using testing::validate_text;
using Places = std::set<std::string>;

/// Each violation as "rule#instance", or as its rule alone if it has no instance.
Places violations_in(const Report& report) {
  Places places;
  for (const Finding& each : report.findings) {
    if (each.outcome != stepdb::Outcome::violated) continue;
    places.insert(each.rule + (each.instance ? '#' + std::to_string(*each.instance) : ""));
  }
  return places;
}

std::string place_in(const TsvRow& row) {
  return row.at("rule") + (row.at("instance").empty() ? "" : '#' + row.at("instance"));
}

/// How many of `some` are not among `others`, by rule.
std::map<std::string, int> count_only_in(const Places& some, const Places& others) {
  std::map<std::string, int> counts;
  for (const std::string& place : some) {
    if (!others.contains(place)) ++counts[place.substr(0, place.find('#'))];
  }
  return counts;
}

TEST_CASE("each planted fault adds its finding", "[validation][shared]") {
  if (testing::skipped_without_shared()) return;
  std::map<std::string, Places> before;
  const std::vector<TsvRow> rows = read_tsv(shared_path("cases/faults.tsv"));
  CHECK(rows.size() == 22);
  for (const TsvRow& row : rows) {
    INFO(row.at("records"));
    const std::string& model = row.at("model");
    const bool is_small = model.starts_with("cases/");
    const auto schema = published_schema(is_small ? "resources" : "ap214e3");
    const std::string text = read_file(shared_path(model));
    if (!before.contains(model)) before[model] = violations_in(validate_text(schema, text));
    CHECK_FALSE(before[model].contains(place_in(row)));

    const std::string faulty = testing::with_records(text, row.at("records"));
    CHECK(violations_in(validate_text(schema, faulty)).contains(place_in(row)));
    const ValidationOptions literal{.selection = {{row.at("rule")}}, .is_literal = true};
    if (row.at("rule") != "compatible_dimension.wr1") {
      CHECK(violations_in(validate_text(schema, faulty, literal)).contains(place_in(row)));
    }
  }
}

TEST_CASE("IfcOpenShell's fixtures get their verdicts", "[validation][shared]") {
  if (testing::skipped_without_shared()) return;
  const std::vector<TsvRow> rows = read_tsv(shared_path("verdicts/ifc/verdicts.tsv"));
  CHECK(rows.size() == 161);
  for (const TsvRow& row : rows) {
    const std::string& name = row.at("schema");
    const auto schema = published_schema(to_lower(name.substr(0, name.find('_'))));
    const std::string text = read_file(shared_path("verdicts/ifc/" + row.at("file")));
    ValidationOptions options;
    Selection& selection = options.selection;
    (row.at("file").starts_with("rules/") ? selection.kinds : selection.skipped_kinds) = {
        FindingKind::where, FindingKind::global};
    const Report report = validate_text(schema, text, options);
    INFO(row.at("file") << ": " << testing::summary_of(report));
    CHECK(report.count(stepdb::Outcome::not_evaluated) == 0);
    // The rule lists 'center', and EXPRESS compares strings by their characters.
    const bool is_refuted =
        row.at("file") == "rules/pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc";
    CHECK((report.is_valid() ? "pass" : "fail") == (is_refuted ? "fail" : row.at("verdict")));
    options.is_literal = true;
    CHECK(testing::summary_of(validate_text(schema, text, options)) == testing::summary_of(report));
  }
}

TEST_CASE("SwiftSDAI's verdicts hold, but for those that the manual refutes",
          "[validation][shared][slow]") {
  if (testing::skipped_without_shared()) return;
  const std::string wireframe = "geometrically_bounded_wireframe_shape_representation";
  std::map<std::string, std::map<std::string, int>> refuted = {
      {"nist_ctc_02_asme1_ap242-e2.stp",
       {{"annotation_occurrence.wr2", 138},
        {"annotation_placeholder_occurrence.wr1", 46},
        {"annotation_placeholder_occurrence.wr2", 40},
        {wireframe + ".wr3", 1},
        {wireframe + ".wr4", 1},
        {"tessellated_item.wr1", 9}}},
      {"nist_ctc_03_asme1_ap242-e2.stp",
       {{"annotation_placeholder_occurrence.wr1", 29},
        {"annotation_placeholder_occurrence.wr2", 22},
        {wireframe + ".wr3", 1},
        {wireframe + ".wr4", 1}}}};
  std::map<std::string, Places> theirs;
  for (const TsvRow& row : read_tsv(shared_path("verdicts/swiftsdai.tsv"))) {
    theirs[row.at("model")].insert(place_in(row));
  }
  CHECK(theirs.size() == 4);
  const auto schema = express::compile_or_throw(
      express::gather_file(shared_path("schemas/variant/ap242e4-yoshida.exp")));
  const Selection judged{.kinds = {FindingKind::where, FindingKind::unique, FindingKind::global}};
  for (const auto& [model, expected] : theirs) {
    INFO(model);
    Report report = validate_text(schema, read_file(shared_path("models/" + model)), {judged});
    CHECK(report.count(stepdb::Outcome::not_evaluated) == 0);
    // The peer names neither a global rule's clause nor the instances that break a UNIQUE rule.
    for (Finding& each : report.findings) {
      if (each.kind == FindingKind::global) each.rule.erase(each.rule.find('.'));
      if (each.kind == FindingKind::unique) each.instance.reset();
    }
    const Places ours = violations_in(report);
    CHECK(count_only_in(ours, expected).empty());
    CHECK(count_only_in(expected, ours) == refuted[model]);
  }
}

TEST_CASE("every rule is evaluated on every real model", "[validation][shared][slow]") {
  if (testing::skipped_without_shared()) return;
  const std::vector<TsvRow> rows = read_tsv(shared_path("models/MANIFEST.tsv"));
  CHECK(rows.size() == 66);
  for (const TsvRow& row : rows) {
    INFO(row.at("file"));
    const auto schema = published_schema(row.at("schema"));
    const std::string text = read_file(shared_path("models/" + row.at("file")));
    const Report report = validate_text(schema, text);
    CHECK(count_against_validity(report, stepdb::Outcome::not_evaluated) == 0);
    // Followed literally, the rules take time that grows much faster than the model.
    if (report.instances > 2000) continue;
    CHECK(testing::summary_of(validate_text(schema, text, {.is_literal = true})) ==
          testing::summary_of(report));
  }
}

}  // namespace
}  // namespace stepdb::rules
