// Measures in the repository, the seal and the bag.

#include "archive/damaging.hpp"
#include "base/digest.hpp"
#include "measure/blocks.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

/// A repository with the model "top", whose one block of 6 mm³ is said to have `volume`.
struct Weighed {
  explicit Weighed(double volume) {
    Blocks design;
    design.give("a\tb\\\\c", design.block({1, 2, 3}), design.millimetre);
    design.state(design.shape_of("a\tb\\\\c"), design.volume(volume, design.millimetre));
    db = design.import_into(scratch, "top");
  }

  RunResult stepdb(const std::string& command, std::vector<std::string> words = {}) const {
    words.insert(words.begin(), {command, db, "top"});
    return run_stepdb(words);
  }
  void seal() const { REQUIRE(stepdb("seal", {"--waive", "*", "--reason", "r"}).exit_status == 0); }
  std::string sql(const std::string& text) const { return sqlite_output(db, text); }
  std::string rows() const { return sql("SELECT * FROM step_measure"); }

  Scratch scratch;
  std::string db;
};

TEST_CASE("measure stores its rows, and exits with 1 beyond the tolerance", "[measure]") {
  const Weighed model(6.1);
  CHECK(model.stepdb("measure", {"--dry-run", "--tolerance", "2"}).exit_status == 0);
  CHECK_THAT(model.rows(), Equals(""));
  CHECK(model.stepdb("measure", {"--tolerance", "-1"}).exit_status == 2);
  const RunResult result = model.stepdb("measure", {"--format", "json"});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.err, "[stated-value]"));
  CHECK(contains(result.out, R"("is_root":true,"solids":1,"volume":)"));
  CHECK(contains(result.out, R"("stated":[{"property":"volume","stated":6.1,"computed":)"));
  CHECK(model.sql("SELECT round(volume), round(json_extract(stated, '$[0].deviation'), 2)"
                  " FROM step_measure m JOIN step_part p USING (_id)") == "6.0|1.64");
  CHECK_THAT(damage_in(model.db), Equals(""));

  model.stepdb("rebind");
  CHECK_THAT(model.rows(), Equals(""));
  CHECK_THAT(damage_in(model.db), Equals(""));
  model.stepdb("measure");
  model.stepdb("remove");
  CHECK(model.sql("SELECT count(*) FROM step_measure_row") == "0");
}

TEST_CASE("validate measures on request, and seal always", "[measure]") {
  const Weighed model(7);
  const std::string findings = "SELECT rule, severity FROM step_finding WHERE kind = 'property'";
  model.stepdb("validate");
  CHECK_THAT(model.sql(findings) + model.rows(), Equals(""));
  CHECK(model.stepdb("validate", {"--kind", "property"}).exit_status == 1);
  CHECK(model.stepdb("validate", {"--rule", "stated_volume"}).exit_status == 1);
  model.stepdb("validate", {"--measure"});
  CHECK(model.sql(findings) == "stated_volume|error");
  CHECK(model.sql("SELECT sound, count(*) FROM step_model, step_measure") == "0|1");

  const RunResult refusal = model.stepdb("seal", {"--accept", "warning", "--reason", "r"});
  CHECK(refusal.exit_status == 1);
  CHECK(contains(refusal.out, "\nstated_volume: "));

  const std::string severities = model.scratch.write("ranks.txt", "stated_volume: warning known\n");
  CHECK(model.stepdb("seal", {"--accept", "warning", "--reason", "r", "--severities", severities})
            .exit_status == 0);
  CHECK(model.sql(findings) == "stated_volume|warning");
  CHECK(contains(model.stepdb("log").out, "given: stated_volume warning"));
}

TEST_CASE("The seal and the bag keep the measures", "[measure]") {
  const Weighed model(6);
  model.seal();
  const std::string sealed = contents_of(model.db);
  CHECK(contains(model.stepdb("measure").err, "[not-stored]"));
  CHECK((contents_of(model.db) == sealed));
  CHECK_THROWS(model.sql("UPDATE step_measure_row SET volume = 1"));

  const std::string bag = model.scratch.path("bag");
  model.stepdb("bag", {bag});
  CHECK(sha256(contents_of(bag + "/data/measures.tsv")) ==
        model.sql("SELECT measures_sha256 FROM step_seal"));
  const std::string restored = model.scratch.path("new.db");
  stepdb_output({"restore", restored, bag});
  CHECK(sqlite_output(restored, "SELECT * FROM step_measure") == model.rows());
  CHECK_THAT(damage_in(restored), Equals(""));
}

TEST_CASE("Damaged measures are found and repaired", "[measure][slow]") {
  const Weighed model(7);
  model.seal();
  const std::string sealed = contents_of(model.db);
  const std::string rows = model.rows();
  for (const char* change :
       {"UPDATE step_measure_row SET volume = volume * (1 + 1e-15)", "DELETE FROM step_measure_row",
        "UPDATE step_measure_row SET not_measured = ''", "UPDATE step_measure_row SET model = 9",
        "DROP TABLE step_measure_row", "DELETE FROM step_finding WHERE kind = 'property'"}) {
    INFO(change);
    model.scratch.write("parts.db", sealed);
    tamper(model.db, change);
    CHECK(contains(damage_in(model.db), "top@1: its"));
    CHECK_THAT(damage_after_repair(model.db), Equals(""));
    CHECK(model.rows() == rows);
  }
}

TEST_CASE("Measures that cannot be made again come from a copy or the file's pages", "[measure]") {
  const Weighed model(6.1);
  // Another tolerance gives other rows.
  model.stepdb("measure", {"--tolerance", "2"});
  const std::string intact = contents_of(model.db);
  const std::string copy = model.scratch.write("copy.db", intact);
  const std::string rows = model.rows();
  tamper(model.db, "UPDATE step_measure_row SET area = 1");
  CHECK_THAT(damage_found(archive::repair(model.db, {.copy = copy}).after), Equals(""));
  CHECK(model.rows() == rows);

  model.scratch.write("parts.db", std::string(intact).replace(0, 4096, 4096, '\0'));
  CHECK_THAT(damage_after_repair(model.db), Equals(""));
  CHECK(model.rows() == rows);

  tamper(model.db, "UPDATE step_measure_row SET area = 1");
  CHECK_THAT(damage_after_repair(model.db), Equals(""));
  CHECK_THAT(model.rows(), Equals(""));
}

}  // namespace
}  // namespace stepdb::testing
