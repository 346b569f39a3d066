// What format 2 adds, and that all of format 1 stays readable and provable.

#include "archive/damaging.hpp"
#include "archive/seal/waivers.hpp"
#include "base/digest.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

/// A repository of stepdb 1.0.0: `open` is sealed though its solid lacks a face, `trolley` is
/// valid.
struct OldRepository {
  Scratch scratch;
  std::string bytes =
      run({"gzip", "-dc", source_path("tests/data/format1_shapes/repository.db.gz")}).out;
  std::string db = scratch.write("medium/old.db", bytes);

  std::string sql(const std::string& text) const { return sqlite_output(db, text); }
};

constexpr const char* old_verdicts =
    "SELECT model, rule, instance, message FROM step_finding ORDER BY model, id;"
    "SELECT name, status FROM step_model; SELECT sha256 FROM step_seal";

TEST_CASE("Every command that reads works on format 1 on read-only media", "[archive][format]") {
  if (skipped_unless(can_be_bound_by_permissions(), "a process that permissions bind")) return;
  const OldRepository old;
  run({"chmod", "-R", "a-w", old.scratch.path("medium")});
  struct Case {
    std::vector<std::string> words;
    const char* output;
    int exit_status = 0;
  };
  const std::vector<Case> cases = {
      {{"verify"}, "2 of 2 models intact, 1 of them sealed"},
      {{"models", "--format", "jsonl"}, "\"sound\":null"},
      {{"log"}, "created with format 1"},
      {{"query", "SELECT sum(quantity) FROM step_bom", "--model", "trolley"}, "31"},
      {{"show", "open", "623"}, "manifold_solid_brep"},
      {{"usedin", "open", "622"}, "623"},
      {{"tree", "trolley"}, "FL-100"},
      {{"bom", "trolley"}, "FL-100"},
      {{"cycles", "trolley"}, ""},
      {{"diff", "trolley", "trolley"}, ""},
      {{"report", "trolley"}, "FL-100"},
      {{"report", "open"}, "Nothing uses the direction."},
      {{"export", "open"}, "CLOSED_SHELL"},
      {{"export", "open", "--original"}, "CLOSED_SHELL"},
      {{"validate", "open", "--dry-run"}, "direction.wr1", 1},
      {{"measure", "trolley", "--dry-run"}, "3 met"},
      {{"measure", "trolley"}, "3 met"},
      {{"bag", "open", old.scratch.path("sealed.bag")}, "sealed"},
      {{"bag", "trolley", old.scratch.path("valid.bag")}, "valid"},
      {{"backup", old.scratch.path("copy.db")}, "verified"},
  };
  for (Case example : cases) {
    example.words.insert(example.words.begin() + 1, old.db);
    const RunResult result = run_stepdb_bound_by_permissions(example.words);
    INFO(join(example.words, " ") << ": " << result.err);
    CHECK(result.exit_status == example.exit_status);
    CHECK(contains(result.out, example.output));
  }
  CHECK(contains(run_stepdb({"query", old.db, "SELECT sound FROM step_model"}).err, "migrate"));
  run({"chmod", "-R", "u+w", old.scratch.path("medium")});
  CHECK((contents_of(old.db) == old.bytes));
}

TEST_CASE("Migration keeps format 1's verdicts, and calls none of them sound",
          "[archive][format]") {
  const OldRepository old;
  const std::string before = old.sql(old_verdicts);
  old.sql("CREATE INDEX mine ON step_finding (rule)");
  // Any command that writes does it.
  stepdb_output({"import", old.db, source_path("samples/flange.step"), "--name", "new"});
  stepdb_output({"remove", old.db, "new"});
  CHECK(old.sql("PRAGMA user_version") == "2");
  CHECK(old.sql(old_verdicts) == before);
  CHECK(old.sql("SELECT count(sound) FROM step_model; SELECT count(severity) FROM step_finding;"
                "SELECT tbl_name FROM sqlite_master WHERE name = 'mine'") == "0\n0\nstep_finding");
  CHECK(old.sql("SELECT sum(quantity) FROM step_bom WHERE _model = 2") == "31");
  const RunResult verified = run_stepdb({"verify", old.db});
  CHECK(contains(verified.out, "2 of 2 models intact, 1 of them sealed"));
  CHECK_THAT(verified.err, Equals(""));

  // The seal stays what it was, whatever a validation finds today.
  run_stepdb({"validate", old.db, "open"});
  stepdb_output({"validate", old.db, "trolley"});
  run_stepdb({"measure", old.db, "open"});
  CHECK(old.sql("SELECT product_id FROM step_measure") == "FL-100");
  CHECK(old.sql("SELECT name, sound FROM step_model") == "open|\ntrolley|1");
  CHECK_THAT(damage_in(old.db), Equals(""));
}

TEST_CASE("A seal of format 1 goes through a bag as it is", "[archive][format]") {
  const OldRepository old;
  const std::string seal = old.sql("SELECT sha256 FROM step_seal");
  for (const std::string name : {"before", "after"}) {
    const std::string bag = old.scratch.path(name);
    const std::string restored = old.scratch.path(name + ".db");
    stepdb_output({"bag", old.db, "open", bag});
    CHECK(sha256(contents_of(bag + "/data/seal.txt")) == seal);
    stepdb_output({"restore", restored, bag});
    CHECK(sqlite_output(restored, "SELECT sha256, sound, measures_sha256 FROM step_seal") ==
          seal + "||");
    CHECK(sqlite_output(restored, "SELECT count(severity) FROM step_finding") == "0");
    CHECK_THAT(damage_in(restored), Equals(""));
    stepdb_output({"migrate", old.db});
  }
}

TEST_CASE("Format 1 is repaired, before and after its migration", "[archive][format][slow]") {
  for (const bool is_migrated : {false, true}) {
    for (const char* change :
         {"DELETE FROM step_finding", "DROP VIEW step_bom", "DELETE FROM _direction",
          "UPDATE step_model SET status = 'imported'", "DELETE FROM step_seal"}) {
      INFO(change << (is_migrated ? ", migrated" : ""));
      const OldRepository old;
      const std::string copy = old.scratch.write("copy.db", old.bytes);
      const std::string before = old.sql(old_verdicts);
      if (is_migrated) stepdb_output({"migrate", old.db});
      tamper(old.db, change);
      CHECK_FALSE(damage_in(old.db).empty());
      const RepairOptions options{.copy = contains(change, "step_seal") ? copy : ""};
      CHECK_THAT(damage_found(archive::repair(old.db, options).after), Equals(""));
      CHECK(old.sql(old_verdicts) == before);
      CHECK(old.sql("PRAGMA user_version; SELECT count(severity) FROM step_finding") == "2\n0");
      CHECK_THAT(damage_in(old.db), Equals(""));
    }
  }
}

TEST_CASE("Rows of format 1 are found in a file that does not open", "[archive][format]") {
  for (const bool is_migrated : {false, true}) {
    const Scratch scratch;
    const std::string db = scratch.write("old.db", contents_of(gears_path("repository.db")));
    const std::string before = sqlite_output(db, old_verdicts);
    if (is_migrated) stepdb_output({"migrate", db});
    scratch.write("old.db", contents_of(db).replace(0, 4096, 4096, '\0'));
    CHECK(stepdb_output({"export", db, "gearbox", "--original"}) ==
          contents_of(gears_path("gearbox.stp")));
    CHECK_THAT(damage_after_repair(db), Equals(""));
    CHECK(sqlite_output(db, old_verdicts) == before);
    CHECK(sqlite_output(db, "SELECT summary FROM step_log WHERE action = 'migrate'") ==
          "created with format 1\nfrom format 1 to 2");
  }
}

TEST_CASE("Damage does not stop the migration that a restore needs", "[archive][format]") {
  const Scratch scratch;
  const std::string db = scratch.write("old.db", contents_of(gears_path("repository.db")));
  stepdb_output({"bag", db, "gearbox", scratch.path("bag")});
  tamper(db, "UPDATE step_schema_file SET zstd = x'00'");
  stepdb_output({"restore", db, scratch.path("bag")});
  CHECK_THAT(damage_after_repair(db), Equals(""));
}

TEST_CASE("Validation ranks the stored findings, and a rebind takes that back",
          "[archive][format]") {
  const Workshop shop;
  const std::string ranks =
      "SELECT sound, (SELECT count(*) = count(severity) FROM step_finding WHERE model = 2)"
      " FROM step_model WHERE id = 2";
  CHECK(shop.sql(ranks) == "|0");
  shop.stepdb({"validate", "spares"});
  const std::string validated = shop.sql(ranks);
  CHECK((validated == "0|1" || validated == "1|1"));

  stepdb_output({"bag", shop.db, "spares", shop.scratch.path("bag")});
  const std::string restored = shop.scratch.path("new.db");
  stepdb_output({"restore", restored, shop.scratch.path("bag")});
  const std::string findings = "SELECT rule, severity, part FROM step_finding ORDER BY id";
  CHECK(sqlite_output(restored, findings) == shop.sql(findings));
  CHECK(sqlite_output(restored, "SELECT sound FROM step_model") == validated.substr(0, 1));

  stepdb_output({"rebind", shop.db, "spares", "--schema", gears_path("gears.exp")});
  CHECK(shop.sql(ranks) == "|0");
  CHECK_THAT(damage_in(shop.db), Equals(""));
}

TEST_CASE("Accepting warnings never waives an error", "[archive][seal]") {
  const auto finding = [](const char* rule, std::uint64_t instance, Severity severity,
                          FindingKind kind = FindingKind::where) {
    return Finding{rule, kind, instance, 0, "", Outcome::violated, severity};
  };
  const std::vector<Finding> findings = {
      finding("a", 1, Severity::note),  finding("b", 1, Severity::warning),
      finding("b", 2, Severity::note),  finding("c", 1, Severity::warning),
      finding("c", 2, Severity::error), finding("gap", 3, Severity::warning, FindingKind::shape)};
  const std::vector<std::tuple<const char*, const char*, const char*, std::size_t>> cases = {
      {"", "note", "a: r\nb#2: r\n", 3},
      {"", "warning", "a: r\nb: r\nc#1: r\ngap: r\n", 1},
      {"c#2: e", "warning", "c#2: e\na: r\nb: r\nc: r\ngap: r\n", 0},
  };
  for (const auto& [file, severity, applied, unwaived] : cases) {
    const WaiverMatch match = archive::match_waivers(archive::parse_waivers(file, "w"), findings,
                                                     make_acceptance(severity, "r"));
    CHECK(archive::waivers_text(match.applied) == applied);
    CHECK(match.unwaived.size() == unwaived);
  }
  CHECK_THROWS_AS(make_acceptance("error", "r"), Error);
  CHECK_THROWS_AS(make_acceptance("note", " "), Error);

  // A warning about the shape needs no waiver, and a refusal starts with the errors.
  const std::string proposal = propose_waivers({}, archive::match_waivers({}, findings));
  CHECK_FALSE(contains(proposal, "gap"));
  CHECK(proposal.find("\nc: ") < proposal.find("\nb: "));
  CHECK(proposal.find("\nb: ") < proposal.find("\na: "));
}

}  // namespace
}  // namespace stepdb::testing
