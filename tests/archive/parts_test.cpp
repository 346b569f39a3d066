// Assemblies of several files: sealed, bagged, restored, and imported from zip files.

#include "archive/bag/layout.hpp"
#include "archive/product.hpp"
#include "support/catch.hpp"
#include "support/zip.hpp"

namespace stepdb::testing {
namespace {

TEST_CASE("A seal with parts holds exactly those versions", "[archive][parts]") {
  const Cart cart;
  REQUIRE(cart.seal().exit_status == 0);
  const std::string before = bom_of(cart.db, "cart");
  CHECK(contains(before, "tyre"));
  CHECK(contains(cart.stepdb({"remove", "wheel"}).err, "is sealed"));

  stepdb_output(
      {"import", cart.db, cart.scratch.write("in/bought/wheel.stp", wheel_file("slick"))});
  CHECK(bom_of(cart.db, "cart") == before);
  for (const char* command : {"tree", "occurrences", "report"}) {
    for (const char* model : {"cart", "axle"}) {
      const std::string output = cart.stepdb({command, model}).out;
      CHECK((contains(output, "tyre") && !contains(output, "slick")));
    }
  }
  // A new assembly takes the sealed axle as it was sealed.
  stepdb_output(
      {"import", cart.db,
       cart.scratch.write("trailer.stp", assembly_file("trailer", {{"axle", "axle.stp"}}))});
  CHECK(contains(bom_of(cart.db, "trailer"), "tyre"));
  CHECK(contains(cart.stepdb({"verify", "cart"}).out, "3 of 3 models intact, 3 of them sealed"));
}

TEST_CASE("One part's finding keeps every part unsealed", "[archive][parts]") {
  const Cart cart;
  Design wheel;
  wheel.part("wheel");
  wheel.add("DIRECTION('',(0.,0.,0.))");
  stepdb_output({"import", cart.db, cart.scratch.write("in/bought/wheel.stp", wheel.text())});
  const RunResult refused = cart.stepdb({"seal", "cart", "--with-parts"});
  CHECK(refused.exit_status == 1);
  CHECK(contains(refused.out, "in wheel@2, "));
  CHECK(sqlite_output(cart.db, "SELECT count(*) FROM step_seal") == "0");
  CHECK(cart.stepdb({"seal", "cart", "--with-parts", "--waivers",
                     cart.scratch.write("waivers.txt", refused.out)})
            .exit_status == 0);
  CHECK(sqlite_output(cart.db, "SELECT count(*) FROM step_seal") == "3");
}

TEST_CASE("A missing file needs a waiver, and stays missing", "[archive][parts]") {
  const Cart cart;
  stepdb_output({"remove", cart.db, "wheel"});
  const RunResult refused =
      cart.stepdb({"seal", "cart", "--with-parts", "--accept", "warning", "--reason", "fine"});
  CHECK(refused.exit_status == 1);
  CHECK(contains(refused.out, "\nmissing-file: "));
  CHECK(contains(cart.seal().out, "not sound"));
  stepdb_output({"import", cart.db, cart.scratch.path("in/bought")});
  CHECK(contains(cart.stepdb({"bom", "cart"}).err, "is not among the sealed parts"));

  tamper(cart.db, "DELETE FROM step_finding");
  CHECK(cart.stepdb({"verify", "--repair"}).exit_status == 0);
}

TEST_CASE("A seal without parts says what it leaves out, and cannot gain them",
          "[archive][parts]") {
  const Cart cart;
  const RunResult sealed = cart.stepdb({"seal", "cart", "--waive", "*", "--reason", "test"});
  CHECK(contains(sealed.err, "without --with-parts, the seal leaves out 2 files: axle@1, wheel@1"));
  CHECK(contains(sealed.err, "without --attach, the seal leaves out: drawings/cart.pdf"));
  CHECK(
      contains(cart.stepdb({"bag", "cart", cart.scratch.path("bag")}).err, "leaves out 2 models"));
  CHECK(contains(cart.seal().err, "was sealed without its parts"));
  CHECK(contains(cart.stepdb({"seal", "cart", "--attach", cart.drawing}).err,
                 "was sealed without this cart.pdf"));
  CHECK(sqlite_output(cart.db, "SELECT count(*) FROM step_seal") == "1");
}

TEST_CASE("An assembly's bag has each file where its reference leads", "[archive][parts]") {
  const Cart cart;
  REQUIRE(cart.seal().exit_status == 0);
  const std::string bag = cart.bag();
  for (const auto& [bagged, given] : {std::pair("top/cart.stp", "in/cart/cart.stp"),
                                      {"top/sub/axle.stp", "in/cart/sub/axle.stp"},
                                      {"bought/wheel.stp", "in/bought/wheel.stp"},
                                      {"top/drawings/cart.pdf", "cart.pdf"}}) {
    CHECK(contents_of(bag + "/data/original/" + bagged) == contents_of(cart.scratch.path(given)));
  }

  // Into a repository that has another wheel, and then out again.
  const std::string other = cart.scratch.path("other.db");
  stepdb_output({"import", other, cart.scratch.write("wheel.stp", wheel_file("slick"))});
  CHECK(contains(stepdb_output({"restore", other, bag}), "wheel@2 restored (sealed)"));
  CHECK(bom_of(other, "cart") == bom_of(cart.db, "cart"));
  CHECK(run_stepdb({"verify", other}).exit_status == 0);
  stepdb_output({"bag", other, "cart", cart.scratch.path("again")});
  CHECK(run({"diff", "-r", bag + "/data/original", cart.scratch.path("again/data/original")})
            .exit_status == 0);
}

TEST_CASE("A bag whose parts are not the sealed ones is refused whole", "[archive][parts]") {
  const Cart cart;
  REQUIRE(cart.seal().exit_status == 0);
  int number = 0;
  for (const auto& [change, reason] :
       {std::pair("sed -i '$d' model.txt", "it lacks the '../../bought/wheel.stp' that was sealed"),
        {"echo >> original/bought/wheel.stp", "the original does not have its recorded SHA-256"},
        {"echo >> original/top/drawings/cart.pdf", "does not agree with its attachments"},
        {"sed -i '$d' parts.tsv", "does not agree with its list of parts"},
        {"echo 'part_folder: data/parts/1/' >> model.txt", "is there twice"}}) {
    const std::string bag = cart.bag("bag" + std::to_string(++number));
    run({"bash", "-c", std::string("cd \"$1/data\" && ") + change, "bash", bag});
    rewrite_manifests(bag);
    CHECK_THAT(run_stepdb({"restore", cart.scratch.path("new.db"), bag}).err,
               ContainsSubstring(reason));
    CHECK_FALSE(std::filesystem::exists(cart.scratch.path("new.db")));
  }
}

TEST_CASE("Damage to what a seal binds is found, and mended from a copy or a bag",
          "[archive][parts]") {
  const Cart cart;
  REQUIRE(cart.sign(KeyPair(cart.scratch, "office")).exit_status == 0);
  const std::string bag = cart.bag();
  const std::string copy = cart.scratch.path("copy.db");
  stepdb_output({"backup", cart.db, copy});
  for (const auto& [sql, message] :
       {std::pair("UPDATE step_bound_part SET stub = 1", "its parts are not the sealed ones"),
        {"DELETE FROM step_bound_part", "its parts are not the sealed ones"},
        {"UPDATE step_attachment SET name = 'x'", "its attachments are not the sealed ones"},
        {"DELETE FROM step_attachment_piece", "cart.pdf does not have its recorded SHA-256"},
        {"DELETE FROM step_signature", "it has 0 signatures, but the log has 1"},
        {"UPDATE step_signature SET sha256 = ''", "its signatures: they have changed"},
        {"UPDATE step_signature SET statement = statement || ' '", "signature 1 is broken"}}) {
    INFO(sql);
    CHECK(run({"sqlite3", cart.db, sql}).exit_status != 0);
    for (const std::vector<std::string>& mend :
         {std::vector<std::string>{"verify", "--repair", "--from", copy}, {"restore", bag}}) {
      tamper(cart.db, sql);
      CHECK_THAT(cart.stepdb({"verify"}).out, ContainsSubstring(message));
      CHECK(cart.stepdb(mend).exit_status == 0);
      CHECK(cart.stepdb({"verify"}).exit_status == 0);
    }
  }
}

TEST_CASE("Files that refer to each other in a ring are sealed and restored", "[archive][parts]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  Design first;
  first.use("a", "b").refer("b", "x/b.stp").part("c");
  scratch.write("in/a.stp", first.text());
  scratch.write("in/x/b.stp", assembly_file("b", {{"c", "../a.stp"}}));
  stepdb_output({"import", db, scratch.path("in")});
  stepdb_output({"seal", db, "a", "--with-parts", "--waive", "*", "--reason", "test"});
  for (const std::string model : {"a", "b"}) {
    stepdb_output({"bag", db, model, scratch.path(model)});
    stepdb_output({"restore", scratch.path(model + ".db"), scratch.path(model)});
    CHECK(contains(stepdb_output({"verify", scratch.path(model + ".db")}), "2 of 2 models intact"));
    CHECK(bom_of(scratch.path(model + ".db"), model) == bom_of(db, model));
  }
}

TEST_CASE("No reference leads out of a bag, or onto another file", "[archive][parts]") {
  const auto paths_for = [](const std::string& reference) {
    archive::Layout layout =
        archive::lay_out({"a.stp", "A"}, {{"A", {{"d/b.stp", "B"}, {reference, "C"}}}});
    return join(layout.paths["C"], " ") + (layout.warnings.empty() ? "" : " !");
  };
  CHECK(paths_for("./e/../c.stp") == "c.stp");
  CHECK(paths_for("/etc/c.stp") == "c.stp");
  CHECK(paths_for("C:/work/c.stp") == "c.stp");
  CHECK(paths_for("https://example.org/c.stp") == "c.stp");
  CHECK(paths_for("what?.stp") == "what_.stp !");
  CHECK(paths_for("e/..") == "e/.._ !");
  for (const char* taken : {"D/B.STP", "d", "a.stp/c.stp"}) CHECK(paths_for(taken) == " !");
  CHECK(paths_for(join(std::vector<std::string>(17, ".."), "/") + "/c.stp") == ".._/c.stp !");
  CHECK(archive::lay_out({"a.stp", "A"}, {{"A", {{"x/a.stp", "A"}}}}).paths["A"].size() == 16);
}

TEST_CASE("A packed part is in the bag under the name that refers to it", "[archive][parts]") {
  const Cart cart;
  stepdb_output(
      {"import", cart.db,
       cart.scratch.write("in/bought/wheel.stpZ", zip_of({{"w.stp", wheel_file("slick")}}))});
  REQUIRE(cart.seal().exit_status == 0);
  const std::string bag = cart.bag();
  CHECK(contents_of(bag + "/data/original/bought/wheel.stp") == wheel_file("slick"));
  stepdb_output({"restore", cart.scratch.path("new.db"), bag});
  CHECK(contains(bom_of(cart.scratch.path("new.db"), "cart"), "slick"));
}

TEST_CASE("Each zip file of several models is joined from its own members", "[archive][parts]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  int number = 0;
  for (const std::string tyre : {"tyre", "slick", "tyre"}) {
    const std::string name = "cart" + std::to_string(++number);
    const RunResult imported = run_stepdb(
        {"import", db,
         scratch.write(name + ".stpZ",
                       zip_of({{"parts/wheel.stp", wheel_file(tyre)},
                               {"ISO-10303.p21", assembly_file(name, {{"axle", "parts/axle.stp"}})},
                               {"parts/axle.stp", assembly_file("axle", {{"wheel", "wheel.stp"}})},
                               {"cart.pdf", "%PDF"}}))});
    CHECK(contains(imported.err, "not cart.pdf"));
    CHECK(contains(bom_of(db, name), tyre));
    stepdb_output({"seal", db, name, "--with-parts", "--waive", "*", "--reason", "test"});
    stepdb_output({"bag", db, name, scratch.path(name)});
    CHECK(contents_of(scratch.path(name + "/data/original/parts/wheel.stp")) == wheel_file(tyre));
    stepdb_output({"restore", scratch.path(name + ".db"), scratch.path(name)});
    CHECK(contains(bom_of(scratch.path(name + ".db"), name), tyre));
  }
  CHECK(sqlite_output(db, "SELECT count(*) FROM step_model") == "6");
  CHECK(run_stepdb({"verify", db}).exit_status == 0);
}

TEST_CASE("A delivery that changes only a part is joined from its own files", "[archive][parts]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  const std::string axle = assembly_file("axle", {{"wheel", "wheel.stp"}});
  for (const std::string tyre : {"tyre", "slick"}) {
    stepdb_output({"import", db,
                   scratch.write(tyre + ".zip",
                                 zip_of({{"axle.stp", axle}, {"wheel.stp", wheel_file(tyre)}}))});
    CHECK(contains(bom_of(db, "axle"), tyre));
  }

  // One file in two folders can have only one set of parts.
  stepdb_output({"import", db,
                 scratch.write("two.zip",
                               zip_of({{"two.stp", assembly_file("two", {{"axle", "l/axle.stp"},
                                                                         {"other", "r/axle.stp"}})},
                                       {"l/axle.stp", axle},
                                       {"l/wheel.stp", wheel_file("tyre")},
                                       {"r/axle.stp", axle},
                                       {"r/wheel.stp", wheel_file("slick")}}))});
  CHECK_THAT(
      run_stepdb({"seal", db, "two", "--with-parts", "--waive", "*", "--reason", "test"}).err,
      ContainsSubstring("'r/axle.stp'") && ContainsSubstring("[doubtful-file]"));
}

TEST_CASE("A signed assembly survives the loss of the file's first page", "[archive][parts]") {
  const Cart cart;
  const KeyPair office(cart.scratch, "office");
  REQUIRE(cart.sign(office).exit_status == 0);
  cart.scratch.write("parts.db", contents_of(cart.db).replace(0, 4096, 4096, '\0'));
  CHECK(cart.stepdb({"verify", "--repair"}).exit_status == 0);
  CHECK(cart.stepdb({"verify", "--trust", office.certificate}).exit_status == 0);
}

TEST_CASE("A zip file with one bad model is refused whole, but checked one by one",
          "[archive][parts]") {
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  const std::string zip =
      scratch.write("set.zip", zip_of({{"a.stp", wheel_file("tyre")}, {"b.stp", "x"}}));
  const RunResult imported = run_stepdb({"import", db, zip});
  CHECK(imported.exit_status == 1);
  CHECK(contains(imported.err, "set.zip/b.stp"));
  CHECK(sqlite_output(db, "SELECT count(*) FROM step_model") == "0");
  CHECK(run_stepdb({"import", db, zip, "--name", "x"}).exit_status == 2);
  const RunResult checked = run_stepdb({"check", zip});
  CHECK(contains(checked.out, "set.zip/a.stp: sound"));
  CHECK(contains(checked.err, "set.zip/b.stp"));
}

}  // namespace
}  // namespace stepdb::testing
