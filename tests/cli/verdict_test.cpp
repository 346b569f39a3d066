#include "support/catch.hpp"
#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

/// The flange with a stray point, and with a broken vector too.
struct FaultyFlanges {
  Scratch folder;
  std::string stray =
      folder.write("stray.stp", with_records(contents_of(source_path("samples/flange.step")),
                                             "#9000=CARTESIAN_POINT('',(0.,0.,0.));"));
  std::string bent =
      folder.write("bent.stp", with_records(contents_of(stray), "#40=VECTOR('',#9999,1.);"));
  std::string database = folder.path("parts.db");
};

TEST_CASE_METHOD(FaultyFlanges, "The text opens with the verdict, lists errors and counts the rest",
                 "[severity]") {
  const std::string text = run_stepdb({"check", bent}).out;
  CHECK(text.starts_with(bent + ": not sound: 1 error in flange (FL-100)"));
  CHECK(contains(text, "  #40, line 47, in flange (FL-100): vector.orientation refers to #9999"));
  CHECK(text.find("error: vector.orientation") < text.find("  warning: representation_item.wr1"));
  CHECK_FALSE(contains(text, "#9000"));
  CHECK(contains(run_stepdb({"check", bent, "--all"}).out, "#9000"));
  CHECK(contains(run_stepdb({"check", bent, "--fail-on", "warning"}).out, "#9000"));
  CHECK(run_stepdb({"check", bent, stray})
            .out.ends_with("1 of 2 models sound\n0 of 2 models valid\n"));
}

TEST_CASE_METHOD(FaultyFlanges, "The option --fail-on sets the exit status and JUnit's failures",
                 "[severity]") {
  CHECK(run_stepdb({"check", stray}).exit_status == 1);
  CHECK(run_stepdb({"check", stray, "--fail-on", "warning"}).exit_status == 1);
  CHECK(run_stepdb({"check", bent, "--fail-on", "error"}).exit_status == 1);
  CHECK(run_stepdb({"check", stray, "--fail-on", "fatal"}).exit_status == 2);
  CHECK(run_stepdb({"check", folder.write("empty.stp", ""), "--fail-on", "error"}).exit_status ==
        1);

  const std::string junit =
      stepdb_output({"check", stray, "--fail-on", "error", "--format", "junit"});
  CHECK(contains(junit, R"(tests="1" failures="0")"));
  CHECK(contains(junit, R"(<property name="sound" value="true"/>)"));
  CHECK(contains(run_stepdb({"check", stray, "--format", "junit"}).out, R"(failures="1")"));
}

TEST_CASE_METHOD(FaultyFlanges, "JSON and CSV have severities, parts and counts", "[severity]") {
  CHECK(contains(run_stepdb({"check", stray, "--format", "json"}).out,
                 R"("sound":true,"errors":0,"warnings":1,"notes":0,)"));
  CHECK(
      contains(run_stepdb({"check", bent, "--format", "json"}).out,
               R"json("severity":"error","part":"flange (FL-100)","sentence":"The value for)json"));
  const std::string csv = run_stepdb({"check", bent, "--format", "csv"}).out;
  CHECK(csv.starts_with("model,rule,kind,instance,line,message,outcome,severity,part,sentence\n"));
  CHECK(contains(csv, ",violated,error,flange (FL-100),"));
}

TEST_CASE_METHOD(FaultyFlanges, "A user's severities are stored, and shown in the HTML report",
                 "[severity]") {
  stepdb_output({"import", database, stray});
  const auto stored = [&] {
    return sqlite_output(database, "SELECT sound, severity FROM step_model JOIN step_finding");
  };
  stepdb_output({"validate", database, "stray", "--fail-on", "error"});
  CHECK(stored() == "1|warning");
  const std::string page = folder.path("stray.html");
  stepdb_output({"report", database, "stray", "-o", page});
  CHECK(contains(contents_of(page), "The model is sound: no error, 1 warning"));
  CHECK(contains(contents_of(page), "is in no representation. Whatever refers to it"));

  const std::string own = folder.write("own.txt", "representation_item.wr1: error No strays.\n");
  const RunResult strict =
      run_stepdb({"validate", database, "stray", "--fail-on", "error", "--severities", own});
  CHECK(strict.exit_status == 1);
  CHECK(contains(strict.out, "Ranked by the severities given: No strays."));
  CHECK(stored() == "0|error");
  CHECK(run_stepdb({"check", stray, "--severities", own, "--junit", own}).exit_status == 2);
}

}  // namespace
}  // namespace stepdb::testing
