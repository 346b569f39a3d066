#include "archive/bag/bagit.hpp"
#include "archive/workshop.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;

RunResult shell_in(const std::string& folder, const std::string& script) {
  return run({"bash", "-ec", "cd \"$0\"\n" + script, folder});
}

/// What someone who edits a bag with care would do afterwards.
constexpr const char* renew_manifests =
    "\nfind data -type f | xargs sha512sum > manifest-sha512.txt; rm tagmanifest-sha512.txt"
    " bag-info.txt";

TEST_CASE("A bag can be checked and read with common tools", "[archive][bag]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string bag = shop.scratch.path("bag");
  stepdb_output({"bag", shop.db, "gearbox", bag});
  CHECK(contents_of(bag + "/bagit.txt") ==
        "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
  CHECK(contents_of(bag + "/data/original/gearbox.stp") == contents_of(gears_path("gearbox.stp")));
  CHECK(contents_of(bag + "/data/schema/gears.exp") == contents_of(gears_path("gears.exp")));
  CHECK(contents_of(bag + "/data/waivers.txt") == "gear.wr1#20: profile-shifted\n");
  CHECK(contents_of(bag + "/data/validation-report.json") ==
        shop.stepdb({"validate", "gearbox", "--format", "jsonl"}).out);
  CHECK_FALSE(contains(contents_of(bag + "/data/log.tsv"), "spares"));
  const RunResult checked = shell_in(bag, R"sh(
    sha512sum --strict -c manifest-sha512.txt tagmanifest-sha512.txt
    test $(find data -type f | wc -l) = $(wc -l < manifest-sha512.txt)
    grep -x "Payload-Oxum: $(find data -type f | xargs cat | wc -c).$(wc -l < manifest-sha512.txt)" bag-info.txt
    cd data
    for file in original/* schema/* findings.tsv waivers.txt; do
      grep $(sha256sum < $file | cut -c1-64) seal.txt
    done
    grep $(sha256sum < seal.txt | cut -c1-64) log.tsv)sh");
  INFO(checked.out << checked.err);
  CHECK(checked.exit_status == 0);
  CHECK(shop.stepdb({"bag", "spares", bag}).exit_status == 2);
  CHECK(fs::exists(bag + "/data/seal.txt"));
}

TEST_CASE("A model keeps its seal wherever it is restored", "[archive][bag]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string bag = shop.scratch.path("bag");
  stepdb_output({"bag", shop.db, "gearbox", bag});
  const std::string other = shop.scratch.path("other.db");
  stepdb_output({"import", other, gears_path("label.stp"), "--name", "gearbox"});
  CHECK(stepdb_output({"restore", other, bag}) == "gearbox@2 restored (sealed)\n");
  CHECK(contains(stepdb_output({"restore", other, bag}), "already"));
  const std::string seal = "SELECT sha256, sealed_at, rule, reason FROM step_seal JOIN step_waiver";
  CHECK(sqlite_output(other, seal) == shop.sql(seal));
  CHECK(contains(stepdb_output({"verify", other}), "2 of 2 models intact, 1 of them sealed"));
  CHECK_THROWS(sqlite_output(other, "DELETE FROM _gear"));

  const std::string second = shop.scratch.path("second");
  stepdb_output({"bag", other, "gearbox", second});
  CHECK(contents_of(second + "/data/log.tsv").starts_with(contents_of(bag + "/data/log.tsv")));
  CHECK(stepdb_output({"restore", shop.scratch.path("new.db"), second}) ==
        "gearbox@2 restored (sealed)\n");
}

TEST_CASE("Names, code pages and short names survive a bag", "[archive][bag]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  const std::string file =
      scratch.write("100%\n\\ä.stp", step_file("#1=GR('\xE6',20,1.,$);\n", "GEARS"));
  stepdb_output({"import", db, file, "--name", "../x\ny", "--encoding", "ISO-8859-5", "--schema",
                 gears_path("gears.exp"), "--short-names",
                 scratch.write("names.csv", "GEAR,GR\n")});
  stepdb_output({"bag", db, "1", scratch.path("bag")});
  CHECK(fs::exists(scratch.path("bag/data/original/100___ä.stp")));
  stepdb_output({"restore", scratch.path("new.db"), scratch.path("bag")});
  const std::string content = "SELECT * FROM step_model; SELECT name FROM gear";
  CHECK(sqlite_output(scratch.path("new.db"), content) == sqlite_output(db, content));
  CHECK(sqlite_output(db, "SELECT name FROM gear") == "ц");
  stepdb_output({"verify", scratch.path("new.db")});
  for (const char* name : {"", ".", ".."})
    CHECK(archive::portable_name(name) == name + std::string("_"));
}

TEST_CASE("A seal under another version of the core verifies beside this one", "[archive][bag]") {
  const Workshop shop;
  const std::string bag = shop.scratch.path("bag");
  stepdb_output({"bag", shop.db, "gearbox", bag});
  shell_in(bag, std::string(R"sh(
    sed -i 's/SCHEMA gears/SCHEMA built_in_core/' data/schema/gears.exp
    sed -i -e 's/^schema_name.*/schema_name: built_in_core/; s/^schema_is_core.*/schema_is_core: 1/' \
      -e "s/^schema_sha256.*/schema_sha256: $(sha256sum < data/schema/gears.exp | cut -c1-64)/" \
      data/model.txt)sh") +
                    renew_manifests);
  const std::string db = shop.scratch.path("cores.db");
  stepdb_output({"restore", db, bag});
  stepdb_output({"seal", db, "gearbox", "--waive", "gear.wr1", "--reason", "shifted"});
  stepdb_output({"import", db, gears_path("label.stp")});
  CHECK(sqlite_output(db, "SELECT count(*) FROM step_schema WHERE is_core") == "2");
  CHECK(contains(stepdb_output({"verify", db}), "2 of 2 models intact, 1 of them sealed"));
}

TEST_CASE("A bag that is damaged, or reaches outside its folder, is refused", "[archive][bag]") {
  const Workshop shop;
  shop.seal_gearbox();
  stepdb_output({"bag", shop.db, "gearbox", shop.scratch.path("good")});
  shop.scratch.write("outside.stp", contents_of(gears_path("gearbox.stp")));
  const std::string untagged = "; rm tagmanifest-sha512.txt";
  const std::vector<std::pair<std::string, const char*>> cases = {
      {"echo >> data/original/gearbox.stp", "does not have the hash"},
      {"echo >> bag-info.txt", "does not have the hash"},
      {"rm data/log.tsv", "lacks the file 'data/log.tsv'"},
      {"rm bagit.txt", "lacks the file 'bagit.txt'"},
      {"touch data/schema/more.exp", "does not list 'data/schema/more.exp'"},
      {"sed -i 's/Oxum: /Oxum: 1/' bag-info.txt" + untagged, "does not have the size"},
      {"sha512sum ../outside.stp >> manifest-sha512.txt" + untagged, "leaves its folder"},
      {"sha512sum data/../../outside.stp >> manifest-sha512.txt" + untagged, "leaves its folder"},
      {"sha512sum \"$PWD/bagit.txt\" >> tagmanifest-sha512.txt", "leaves its folder"},
      {"ln -sf ../../../outside.stp data/original/gearbox.stp", "by a link"},
      {"rm -r data/schema; ln -s ../../good/data/schema data/schema", "by a link"},
      {"sed -i 's|data/original/gearbox|../outside|' data/model.txt" + std::string(renew_manifests),
       "does not list '../outside.stp'"},
      {"sed -i s/,9,/,19,/ data/original/*" + std::string(renew_manifests), "recorded SHA-256"},
      {"sed -i 's/12/9/' data/schema/*" + std::string(renew_manifests), "recorded SHA-256"},
      {"echo 'gear: all' > data/waivers.txt" + std::string(renew_manifests), "with its waivers"},
      {": > data/findings.tsv" + std::string(renew_manifests), "with its findings"},
      {"sed -i 's/at: 2/at: 1/' data/seal.txt" + std::string(renew_manifests), "with its log"},
      {"sed -i s/import/restore/ data/log.tsv" + std::string(renew_manifests),
       "its log has changed"},
      {"rm data/seal.txt" + std::string(renew_manifests), "does not list 'data/seal.txt'"},
  };
  const std::string target = shop.scratch.path("new.db");
  for (const auto& [change, reason] : cases) {
    REQUIRE(shell_in(shop.scratch.path(), "rm -rf bag; cp -r good bag; cd bag; " + change)
                .exit_status == 0);
    const RunResult result = run_stepdb({"restore", target, shop.scratch.path("bag")});
    INFO(change << '\n' << result.err);
    CHECK((result.exit_status == 1 && contains(result.err, reason)));
    CHECK_FALSE(fs::exists(target));
  }
  shell_in(shop.scratch.path("good"), std::string(renew_manifests) + "; sed -i 's/$/\\r/' *.txt");
  CHECK(run_stepdb({"restore", target, shop.scratch.path("good")}).exit_status == 0);
}

TEST_CASE("A bag mends what a repair cannot", "[archive][bag]") {
  const Workshop shop;
  const std::string unsealed = shop.scratch.write("unsealed.db", contents_of(shop.db));
  shop.seal_gearbox();
  const std::string bag = shop.scratch.path("bag");
  stepdb_output({"bag", shop.db, "gearbox", bag});
  for (const char* change :
       {"UPDATE step_original SET zstd = x'00' WHERE model = 1", "DELETE FROM step_waiver",
        "UPDATE step_schema_file SET zstd = x'00'", "UPDATE step_seal SET program = ''"}) {
    INFO(change);
    const std::string copy = shop.copy();
    tamper(copy, change);
    CHECK(run_stepdb({"bag", copy, "gearbox", shop.scratch.path("bad")}).exit_status == 1);
    CHECK_FALSE(fs::exists(shop.scratch.path("bad")));
    CHECK(stepdb_output({"restore", copy, bag}) == "gearbox@1 restored in place (sealed)\n");
    CHECK(run_stepdb({"verify", copy}).exit_status == 0);
  }

  const std::string resealed = shop.scratch.write("resealed.db", contents_of(unsealed));
  stepdb_output({"seal", resealed, "gearbox", "--waive", "gear", "--reason", "another"});
  CHECK(contains(run_stepdb({"restore", resealed, bag}).err, "[sealed]"));
  CHECK(contains(stepdb_output({"restore", unsealed, bag}), "in place (sealed)"));
  CHECK(run_stepdb({"verify", unsealed}).exit_status == 0);
}

TEST_CASE("The manual's recipe recovers a model with only sqlite3 and zstd", "[archive][format]") {
  if (skipped_unless(is_installed("zstd"), "zstd")) return;
  const std::string page = contents_of(source_path("docs/format.md"));
  const std::size_t start = page.find("```sh\n", page.find("## Recovering a model")) + 6;
  const std::string recipe = page.substr(start, page.find("```", start) - start);
  const auto recovered = [&](const Scratch& folder, const std::string& name) {
    const RunResult result = shell_in(folder.path(), "db=parts.db name=" + name + "\n" + recipe);
    INFO(result.err);
    CHECK(result.exit_status == 0);
    return contents_of(folder.path("original"));
  };
  const Scratch old;
  old.write("parts.db", contents_of(gears_path("repository.db")));
  CHECK(recovered(old, "gearbox") == contents_of(gears_path("gearbox.stp")));
  CHECK(contents_of(old.path("schema-000.exp")) == contents_of(gears_path("gears.exp")));

  const Workshop shop;
  std::string records;
  for (int line = 0; line < 50'000; ++line) records += "/*" + std::string(90, 'x') + "*/\n";
  const std::string large = step_file(records + "#1=ITEM('a');\n", "GEARS");
  stepdb_output({"import", shop.db, shop.scratch.write("large.stp", large), "--schema",
                 gears_path("gears.exp")});
  CHECK(shop.sql("SELECT max(piece) FROM step_original") == "1");
  CHECK((recovered(shop.scratch, "large") == large));
}

}  // namespace
}  // namespace stepdb::testing
