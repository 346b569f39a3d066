#include "stepdb/site.hpp"

#include <future>
#include <regex>
#include <thread>

#include "archive/workshop.hpp"
#include "measure/blocks.hpp"
#include "pmi/mount.hpp"
#include "support/catch.hpp"
#include "support/node.hpp"

namespace stepdb::testing {
namespace {

constexpr const char* endless_query =
    "WITH RECURSIVE n(i) AS (SELECT min(id) FROM step_model UNION ALL SELECT i + 1 FROM n)"
    " SELECT count(*) FROM n";

struct Samples {
  Samples() { stepdb_output({"import", db, source_path("samples")}); }

  Scratch scratch;
  std::string db = scratch.path("parts.db");
};

TEST_CASE("Each page of the site has an address", "[pages]") {
  const Samples samples;
  stepdb_output({"validate", samples.db, "mount"});
  const std::string before = contents_of(samples.db);
  const Site site(samples.db);
  const auto body = [&](const std::string& path, const Site::Parameters& parameters = {}) {
    const SitePage page = site.page(path, parameters);
    CHECK(page.status == 200);
    return page.body;
  };
  CHECK_THAT(body("/"), ContainsSubstring("/models/2/thumbnail") && ContainsSubstring(">sound<"));
  CHECK(body("/models/2/thumbnail").substr(1, 3) == "PNG");
  CHECK_THAT(body("/models/mount"), ContainsSubstring("The model is sound"));
  CHECK_THAT(body("/search", {{"q", "fl-1 FLANGE"}}), ContainsSubstring(">flange@1<") &&
                                                          ContainsSubstring(">trolley@1<") &&
                                                          !ContainsSubstring("WH-500"));
  CHECK_THAT(body("/models/2/instances", {{"from", "100"}}),
             ContainsSubstring("101 to 200 of") && ContainsSubstring("\"?from=0\"") &&
                 ContainsSubstring("\"?from=200\""));
  CHECK_THAT(body("/models/2/instances", {{"entity", "FACE"}, {"number", "#547"}}),
             ContainsSubstring("<tbody><tr><td><a href=\"/models/2/instances/547\">") &&
                 !ContainsSubstring("cartesian_point"));
  CHECK_THAT(
      body("/models/2/instances/547"),
      ContainsSubstring("instances/546\"") && ContainsSubstring("connected_face_set.cfs_faces"));
  CHECK_THAT(body("/schemas/1"), ContainsSubstring("/schemas/1/advanced_face"));
  CHECK_THAT(body("/schemas/1/direction"),
             ContainsSubstring("direction_ratios") && ContainsSubstring("wr1"));

  for (const char* path :
       {"/models/9", "/models/2/instances/99999", "/models/2/instances/x", "/schemas/7",
        "/schemas/1/x", "/assets/../page.css", "/assets/page.html", "/x"}) {
    CAPTURE(path);
    CHECK(site.page(path).status == 404);
  }
  CHECK(site.page("/", {{"page", "-1"}}).status == 400);
  CHECK(contents_of(samples.db) == before);
}

TEST_CASE("The site finds what people paste, and a name takes no other model's address",
          "[pages]") {
  const Samples samples;
  Design().use("Корпус ÖL", "b").import_into(samples.scratch, "1");
  const Site site(samples.db);
  CHECK_THAT(site.page("/models/1").body, ContainsSubstring("<h1>flange</h1>"));
  for (const auto& [typed, found] : {std::pair("FL-100\t", ">FL-100<"),
                                     {"\u00A0“fl\u2011100”", ">FL-100<"},
                                     {"корпус öl", ">Корпус ÖL<"},
                                     {"trolley@1", "<strong>trolley<"}}) {
    CHECK_THAT(site.page("/search", {{"q", typed}}).body, ContainsSubstring(found));
  }
}

TEST_CASE("A report measures anew what rests on files that came later", "[pages]") {
  Blocks top;
  top.place("top", "brick", {});
  top.refer("brick", "brick.stp");
  const Scratch scratch;
  const std::string db = top.import_into(scratch, "top");
  run_stepdb({"measure", db, "top"});
  CHECK_THAT(stepdb_output({"report", db, "top"}), ContainsSubstring("which is not at hand"));
  Blocks brick;
  brick.give("brick", brick.block({7, 11, 13}), brick.millimetre);
  brick.import_into(scratch, "brick");
  CHECK(contains(stepdb_output({"report", db, "top"}), ">1001<"));
}

TEST_CASE("The site shows what has changed since a page was made", "[pages]") {
  const Samples samples;
  const Site site(samples.db);
  CHECK_THAT(site.page("/models/flange").body, ContainsSubstring("is not known yet"));
  stepdb_output({"validate", samples.db, "flange"});
  CHECK_THAT(site.page("/models/flange").body, ContainsSubstring("The model is sound"));
}

TEST_CASE("The site browses a repository of format 1 as it is", "[pages]") {
  const Scratch scratch;
  const std::string bytes = contents_of(gears_path("repository.db"));
  const Site site(scratch.write("old.db", bytes));
  for (const char* path :
       {"/", "/search", "/models/gearbox", "/models/gearbox/thumbnail", "/models/gearbox/instances",
        "/models/gearbox/instances/20", "/schemas/1/gear"}) {
    CAPTURE(path);
    CHECK(site.page(path, {{"q", "gear"}}).status == 200);
  }
  CHECK(contents_of(scratch.path("old.db")) == bytes);
}

TEST_CASE("The site's SQL only reads, and is bounded in rows, size and time", "[pages]") {
  const Samples samples;
  const Site site(
      samples.db,
      {.query_time = std::chrono::milliseconds(1500), .shown_rows = 3, .downloaded_rows = 5});
  const auto ask = [&](const std::string& sql) { return site.page("/sql", {{"q", sql}}).body; };
  CHECK_THAT(ask("SELECT _no FROM step_instance"),
             ContainsSubstring("The first 3 rows; there are more."));
  CHECK_THAT(ask("SELECT '<b>' AS \"<i>\""),
             !ContainsSubstring("<b>") && !ContainsSubstring("<i>"));
  CHECK_THAT(ask("DELETE FROM step_finding"), ContainsSubstring("may only read"));
  CHECK_THAT(ask("ATTACH 'x.db' AS x"), ContainsSubstring("may only read"));
  CHECK_THAT(ask("SELECT randomblob(900000000)"), ContainsSubstring("too big"));
  CHECK_THAT(ask(endless_query), ContainsSubstring("was stopped after 1.5 s"));

  const SitePage csv = site.page(
      "/sql.csv", {{"q", "SELECT id, '=1+1' AS f, -1 FROM product"}, {"model", "flange"}});
  CHECK(csv.body == "id,f,'-1\nFL-100,'=1+1,-1\n");
  CHECK(csv.file_name == "query.csv");
  CHECK(site.page("/sql.csv", {{"q", "SELECT 1 FROM step_instance"}}).file_name ==
        "query-first-5-rows.csv");
}

TEST_CASE("A query gives way to an import", "[pages][slow]") {
  const Samples samples;
  // An import waits 30 s for a reader, and then fails.
  const Site site(samples.db, {.query_time = std::chrono::seconds(60),
                               .patience = std::chrono::milliseconds(200)});
  auto answer = std::async(std::launch::async, [&] {
    return site.page("/sql", {{"q", endless_query}});
  });
  const auto is_being_read = [&] {
    return run({"sqlite3", samples.db, "BEGIN EXCLUSIVE; COMMIT"}).exit_status != 0;
  };
  while (answer.wait_for(std::chrono::milliseconds(300)) != std::future_status::ready &&
         !is_being_read())
    continue;
  CHECK(run_stepdb(
            {"import", samples.db, samples.scratch.write("new.stp", Design().use("a", "b").text())})
            .exit_status == 0);
  CHECK(answer.get().status == 503);
  CHECK_THAT(site.page("/").body, ContainsSubstring("<strong>new</strong>"));
}

TEST_CASE("In a browser, one clicks from the list to a lit face and its instance",
          "[pages][slow]") {
  if (skipped_unless(is_installed("chromium"), "chromium") ||
      skipped_without_package("playwright-core"))
    return;
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  const std::string graphic =
      "#854=GEOMETRIC_CURVE_SET('',(#863,#866));#863=POLYLINE('',(#864,#865));"
      "#864=CARTESIAN_POINT('',(0.,0.,0.));#865=CARTESIAN_POINT('',(90.,60.,0.));#866=CIRCLE('',#"
      "21,80.);";
  stepdb_output(
      {"import", db, source_path("samples/trolley.step"),
       scratch.write("mount.stp", with_records(mount_with(saved_view), graphic)),
       scratch.write(
           "bent.stp",
           mount_with(
               "#553=ADVANCED_FACE('top',(#157,#221,#285,#349,#413,#477,#541),#552,.F.);"))});
  run_stepdb({"validate", db, "bent"});
  const std::string huge = std::regex_replace(contents_of(source_path("samples/mount.step")),
                                              std::regex(R"(#(\d+))"), "#900000000000000$1");
  stepdb_output({"import", db, scratch.write("huge.stp", huge)});

  const std::string markup = "</script><img src=x onerror=alert(1)>\"&amp;{0}";
  Blocks hostile;
  hostile.give(markup, hostile.block({1, 2, 3}), hostile.millimetre);
  hostile.place("<!--", markup, {});
  stepdb_output({"import", db, scratch.write("hostile.stp", hostile.text()), "--name", markup});

  const RunResult result =
      run({"node", source_path("tests/pages/browse.mjs"), build_path("stepdb"), db, markup});
  INFO(result.out << result.err);
  CHECK(result.exit_status == 0);
}

}  // namespace
}  // namespace stepdb::testing
