// PMI as users meet it: in SQL, and from pmi, diff, report and export.

#include "pmi/mount.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

struct Mounts {
  Scratch folder;
  std::string database = folder.path("parts.db");

  /// Imports the next version of "mount".
  void add(const std::string& records) const {
    stepdb_output({"import", database, folder.write("mount.stp", mount_with(records))});
  }
  std::string sql(const std::string& statement) const { return sqlite_output(database, statement); }
};

TEST_CASE("Any SQLite client reads the PMI", "[pmi]") {
  const Mounts mounts;
  mounts.add(placed_target + saved_view);
  CHECK(mounts.sql("SELECT type, value, unit, zone, modifiers, datums, line FROM step_tolerance"
                   " WHERE frame <> _id") ==
        R"(position|0.2|millimetre|cylindrical or circular|["maximum_material_requirement"]|A|2)");
  CHECK(mounts.sql("SELECT type, value, lower, upper, fit FROM step_dimension WHERE value < 10"
                   " ORDER BY value") == "diameter|6.0|||H7\ndiameter|9.0|0.0|0.2|");
  CHECK(mounts.sql("SELECT label, is_target, shape FROM step_datum ORDER BY label") ==
        "A|0|\nA1|1|circle\nB|0|\nC|0|");
  CHECK(mounts.sql("SELECT f.name FROM step_tolerance t JOIN step_pmi_item i ON i.pmi = t._id"
                   " JOIN advanced_face f ON f._id = i.item WHERE t.type = 'parallelism'") ==
        "top");
  CHECK(mounts.sql("SELECT v.name, annotations, p.id FROM step_saved_view v"
                   " JOIN step_part p ON p._id = v.part") == "front|1|MM-700");
}

TEST_CASE("Rows of PMI are verified, repaired and removed with their model", "[pmi]") {
  const Mounts mounts;
  mounts.add("");
  CHECK(run_stepdb({"verify", mounts.database}).exit_status == 0);
  mounts.sql("UPDATE step_tolerance_row SET value = 5");
  CHECK(run_stepdb({"verify", mounts.database}).exit_status == 1);
  run_stepdb({"verify", mounts.database, "--repair"});
  CHECK(mounts.sql("SELECT max(value) FROM step_tolerance") == "0.8");
  stepdb_output({"remove", mounts.database, "mount"});
  CHECK(mounts.sql("SELECT count(*) FROM step_pmi_item") == "0");
}

TEST_CASE("pmi lists by part, in every format", "[pmi]") {
  const Mounts mounts;
  mounts.add("");
  const auto listed = [&](const std::string& format) {
    return stepdb_output({"pmi", mounts.database, "mount", "--format", format});
  };
  CHECK(listed("table").starts_with("mount (MM-700)\n"));
  CHECK(contains(listed("table"), "under #694, 8 items"));
  CHECK(contains(listed("csv"), "MM-700,mount,dimension,634,diameter,⌀9 +0.2/0,9"));
  CHECK(contains(listed("jsonl"), R"("datums":"A|B(M)|C")"));
  CHECK(mounts.sql("SELECT json_array_length('" + listed("json") + "')") == "15");

  stepdb_output({"import", mounts.database, source_path("samples/flange.step")});
  CHECK(stepdb_output({"pmi", mounts.database, "flange"}).starts_with("no tolerances"));
}

TEST_CASE("diff tells changed PMI as a drawing would", "[pmi][diff]") {
  const Mounts mounts;
  mounts.add("");
  mounts.add(
      "#682=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.03),#5);"
      "#635=LIMITS_AND_FITS('H','hole','8','');#666=FLATNESS_TOLERANCE('',$,#665,#594);"
      "#900=CYLINDRICITY_TOLERANCE('',$,#665,#596);");
  for (const std::vector<std::string>& words :
       {std::vector<std::string>{"diff", mounts.database, "mount@1", "mount@2"},
        std::vector<std::string>{"diff", mounts.database, "mount@1", "mount@2", "--pmi"}}) {
    const RunResult result = run_stepdb(words);
    INFO(result.out);
    CHECK(result.exit_status == 1);
    for (const char* change :
         {"changed position tolerance: ⌖ | ⌀0.05 Ⓜ | A | B Ⓜ -> ⌖ | ⌀0.03 Ⓜ | A | B Ⓜ",
          "changed diameter dimension: ⌀40 H7 -> ⌀40 H8",
          "changed flatness tolerance: ▱ | 0.05 (on other geometry)",
          "added cylindricity tolerance: ⌭ | 0.05"})
      CHECK(contains(result.out, change));
    CHECK_FALSE(contains(result.out, "⌀6 H7"));
  }
  mounts.add("#589=ORGANIZATION($,'another',$);");
  CHECK(run_stepdb({"diff", mounts.database, "mount@1", "mount@3", "--pmi"}).exit_status == 0);
}

TEST_CASE("The report draws frames, whose text stays text", "[pmi]") {
  const Mounts mounts;
  mounts.add("#630=DATUM('',$,#574,.F.,'<b>');");
  const std::string page = stepdb_output({"report", mounts.database, "mount"});
  CHECK(contains(page,
                 "<span>⌖</span><div><div><span>⌀0.5 Ⓜ</span><span>A</span><span>B Ⓜ</span>"
                 "<span>&lt;b&gt;</span></div><div><span>⌀0.2 Ⓜ</span><span>A</span></div>"));
  CHECK_FALSE(contains(page, "<b>"));
}

TEST_CASE("An exported part keeps its PMI", "[pmi][export]") {
  const Mounts mounts;
  mounts.add(placed_target + saved_view);
  const std::string file = mounts.folder.path("part.stp");
  stepdb_output({"export", mounts.database, "mount", "--part", "MM-700", "-o", file});
  stepdb_output({"import", mounts.database, file});
  CHECK(stepdb_output({"pmi", mounts.database, "part"}) ==
        stepdb_output({"pmi", mounts.database, "mount"}));
}

}  // namespace
}  // namespace stepdb::testing
