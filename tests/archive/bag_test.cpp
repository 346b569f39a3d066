#include "archive/bag/file_names.hpp"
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

/// A change to a sound bag whose original is Gehäuse.stp, and a part of the refusal, if it is one.
struct BagVariant {
  std::string change;
  std::string refusal;
};

const std::vector<BagVariant> bag_variants = {
    {"mv data/original/* data/original/$'Geha\\xcc\\x88use.stp'"},
    {"rm manifest-*; list sha256 > manifest-sha256.txt"},
    {"rm manifest-*; list md5 > manifest-md5.txt"},
    {"for h in md5 sha1 sha224 sha256 sha384; do list $h > manifest-$h.txt; done"},
    {"list b2 > manifest-blake2b.txt"},
    {"list md5 -b > manifest-md5.txt"},
    {"sed -i 's|  data|\\t./data|; s/$/\\r/; 1i # a comment' manifest-*"},
    {"sed -i s/UTF-8/utf-8/ bagit.txt"},
    {"sed -i 's/1.0/0.97/' bagit.txt; list md5 | sed 1d > manifest-md5.txt"},
    {"recode ISO-8859-1"},
    {"recode UTF-16"},
    {"printf 'Note: one\\n  Payload-Oxum: 1.1\\n' >> bag-info.txt"},
    {"rm bag-info.txt; touch 'data/100%25 a'; list sha512 > manifest-sha512.txt"},
    {"mkdir more; echo a > more/tags.txt; md5sum more/* bagit.txt > tagmanifest-md5.txt"},
    {"echo 'file:///absent - data/log.tsv' > fetch.txt"},
    {"list md5 | spoil > manifest-md5.txt", "hash that manifest-md5.txt lists"},
    {"list sha1 | spoil > manifest-sha1.txt", "hash that manifest-sha1.txt lists"},
    {"md5sum bagit.txt | spoil > tagmanifest-md5.txt", "hash that tagmanifest-md5.txt lists"},
    {"rm manifest-*", "no manifest"},
    {"list sha512 | head -1 >> manifest-sha512.txt", "twice"},
    {"sed -i 's/1.0/2.0/' bagit.txt", "BagIt '2.0'"},
    {"sed -i s/UTF-8/CP0/ bagit.txt", "unknown encoding"},
    {"sed -i '1s/^/\\xef\\xbb\\xbf/' bagit.txt", "byte-order mark"},
    {"echo 'file:///absent - ../outside' > fetch.txt", "leaves its folder"},
};

/// Makes the bag "good" in a workshop.
void bag_with_accent(const Workshop& shop) {
  const std::string file = shop.scratch.write("Gehäuse.stp", step_file("#1=ITEM('a');", "GEARS"));
  stepdb_output(
      {"import", shop.db, file, "--name", "a\u2028b", "--schema", gears_path("gears.exp")});
  stepdb_output({"bag", shop.db, "a\u2028b", shop.scratch.path("good")});
}

/// Makes "bag" from "good".
void make_variant(const Workshop& shop, const std::string& change) {
  const RunResult result = shell_in(shop.scratch.path(), R"sh(
    list() { find data -type f -exec "$1sum" "${@:2}" {} +; }
    spoil() { sed '1{s/^0/1/;t;s/^./0/}'; }
    recode() {
      sed -i "s/UTF-8/$1/" bagit.txt
      for f in manifest-* bag-info.txt; do iconv -f UTF-8 -t "$1//TRANSLIT" "$f" > new; mv new "$f"; done
    }
    rm -rf bag; cp -r good bag; cd bag; rm tagmanifest-*
    )sh" + change);
  INFO(result.err);
  REQUIRE(result.exit_status == 0);
}

TEST_CASE("Any valid form of a bag is restored, and every manifest is checked", "[archive][bag]") {
  const Workshop shop;
  bag_with_accent(shop);
  std::vector<BagVariant> variants = bag_variants;
  // The Library of Congress's package judges these three the other way.
  variants.push_back({"sed -i 's/ä/a\\xcc\\x88/' manifest-*"});
  variants.push_back({"list md5 | sed 1d > manifest-md5.txt", "manifest-md5.txt does not list"});
  variants.push_back({"list md5 > manifest-crc.txt", "the hash 'crc' is unknown"});
  for (const auto& [change, refusal] : variants) {
    INFO(change);
    make_variant(shop, change);
    const RunResult result = shop.stepdb({"restore", shop.scratch.path("bag")});
    INFO(result.err);
    CHECK(result.exit_status == (refusal.empty() ? 0 : 1));
    CHECK(contains(result.err, refusal));
  }
}

TEST_CASE("The Library of Congress's bagit package judges bags alike", "[archive][bag][slow]") {
  const auto python = [](const std::string& script, const std::string& folder) {
    return run(
        {"python3", "-c",
         "import sys\nsys.path.append(sys.argv[1])\nimport bagit\nfolder = sys.argv[2]\n" + script,
         source_path("reference/python"), folder});
  };
  const bool has_package = is_installed("python3") && python("", "").exit_status == 0;
  if (skipped_unless(has_package, "the Python package bagit")) return;
  const Workshop shop;
  bag_with_accent(shop);
  const std::string validate = "bagit.Bag(folder).validate()";
  CHECK(python(validate, shop.scratch.path("good")).exit_status == 0);
  const std::string bag = shop.scratch.path("bag");
  for (const auto& [change, refusal] : bag_variants) {
    INFO(change);
    make_variant(shop, change);
    const RunResult verdict = python(validate, bag);
    INFO(verdict.err);
    CHECK((verdict.exit_status == 0) == refusal.empty());
  }

  fs::remove_all(bag);
  fs::copy(shop.scratch.path("good/data"), bag, fs::copy_options::recursive);
  REQUIRE(python("bagit.make_bag(folder, checksums=[name for name in bagit.CHECKSUM_ALGOS if "
                 "'shake' not in name])",
                 bag)
              .exit_status == 0);
  CHECK(contains(stepdb_output({"restore", shop.scratch.path("new.db"), bag}), "restored"));
}

TEST_CASE("A bag that version 1.0.0 wrote is restored", "[archive][bag]") {
  const Scratch folder;
  CHECK(stepdb_output({"restore", folder.path("new.db"), source_path("tests/data/bag-1.0.0")}) ==
        "gearbox@1 restored (sealed)\n");
  CHECK(run_stepdb({"verify", folder.path("new.db")}).exit_status == 0);
}

TEST_CASE("A bag restores what a repair cannot rebuild", "[archive][bag]") {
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
