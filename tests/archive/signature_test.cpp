#include "archive/product.hpp"
#include "archive/seal/seal.hpp"
#include "archive/signature/signatures.hpp"
#include "base/digest.hpp"
#include "store/ledger/log.hpp"
#include "support/catch.hpp"

namespace stepdb::testing {
namespace {

/// A cart that the release office of one authority has signed.
struct SignedCart : Cart {
  SignedCart() { REQUIRE(sign(office).exit_status == 0); }

  RunResult verify_trust(const std::vector<std::string>& more = {}) const {
    std::vector<std::string> words = {"verify", "--trust", authority.certificate};
    words.insert(words.end(), more.begin(), more.end());
    return stepdb(words);
  }

  KeyPair authority{scratch, "authority"};
  KeyPair office{scratch, "Büro", &authority};
};

/// What someone without the key can do: changes the entries, and computes the chain anew.
void forge_log(const std::string& db, const std::function<void(LogEntry&)>& change) {
  store::Connection repository(db, store::Access::write);
  std::string previous(store::no_previous_entry);
  for (LogEntry entry : store::load_log(repository)) {
    change(entry);
    entry.previous = previous;
    previous = entry.hash = entry.computed_hash();
    store::put_log_entry(repository.database(), entry);
  }
}

/// Gives a model's seal another date, with every hash that follows from that.
void forge_seal(const std::string& db, const std::string& name) {
  std::string old_hash;
  std::string new_hash;
  {
    store::Connection repository(db, store::Access::write);
    const StoredModel model = repository.model(name);
    Seal seal = archive::load_seal(repository, model).value_or(Seal());
    old_hash = seal.sha256;
    seal.sealed_at = "1999-01-01T00:00:00Z";
    new_hash = seal.sha256 = sha256(archive::seal_text(seal));
    archive::store_seal(repository, model, seal);
  }
  forge_log(db, [&](LogEntry& entry) { replace_last(entry.facts, old_hash, new_hash); });
}

void strip_signatures(const std::string& db) {
  tamper(db, "DELETE FROM step_signature");
  forge_log(db, [](LogEntry& entry) {
    if (entry.action == "sign") entry.facts = "{}";
  });
}

TEST_CASE("verify says who signed a model and its parts", "[archive][signature]") {
  const SignedCart cart;
  const RunResult all = cart.verify_trust();
  CHECK(all.exit_status == 0);
  CHECK_THAT(all.out, ContainsSubstring("\ntrusted: cart@1: signed by CN=Büro at "));
  const RunResult part = cart.verify_trust({"wheel", "--format", "csv"});
  CHECK(part.exit_status == 0);
  CHECK_THAT(part.out,
             ContainsSubstring("wheel@1,trusted,signature,,signed as a part of cart@1 by CN=Büro"));
  CHECK(cart.stepdb({"verify", "--trust", cart.office.certificate}).exit_status == 0);

  stepdb_output({"import", cart.db, source_path("samples/flange.step")});
  CHECK(cart.verify_trust().exit_status == 0);
  CHECK(cart.verify_trust({"flange"}).exit_status == 1);
  stepdb_output({"seal", cart.db, "flange"});
  CHECK(cart.verify_trust().exit_status == 1);
  CHECK_THAT(cart.verify_trust().out, ContainsSubstring("\nunsigned: flange@1"));
}

TEST_CASE("A stranger's or an expired certificate is not trusted", "[archive][signature]") {
  const SignedCart cart;
  const KeyPair stranger(cart.scratch, "stranger");
  const RunResult by_stranger = cart.stepdb({"verify", "--trust", stranger.certificate});
  CHECK(by_stranger.exit_status == 1);
  CHECK_THAT(by_stranger.out, ContainsSubstring("\nuntrusted: cart@1"));
  CHECK_THAT(cart.verify_trust({"--as-of", "2999-01-01"}).out, ContainsSubstring("has expired"));
  CHECK(cart.verify_trust({"--as-of", sqlite_output(cart.db, "SELECT date()")}).exit_status == 0);
  CHECK(cart.verify_trust({"--as-of", "2031-02-30"}).exit_status == 2);

  // Signed again, it has something for each of the two.
  REQUIRE(cart.sign(stranger).exit_status == 0);
  CHECK(cart.stepdb({"verify", "--trust", stranger.certificate}).exit_status == 0);
  CHECK(cart.verify_trust().exit_status == 0);
}

TEST_CASE("A repository that is forged with all its hashes fails verify --trust",
          "[archive][signature]") {
  const SignedCart cart;
  std::string state = "broken";
  SECTION("another history") {
    forge_log(cart.db, [](LogEntry& entry) {
      if (entry.id == 2) entry.time = "1999-01-01T00:00:00Z";
    });
  }
  SECTION("another seal") {
    forge_seal(cart.db, "cart");
  }
  SECTION("another seal of a part") {
    forge_seal(cart.db, "wheel");
  }
  SECTION("another seal, and no signature or the forger's own") {
    forge_seal(cart.db, "cart");
    strip_signatures(cart.db);
    state = GENERATE("unsigned", "untrusted");
    if (state == "untrusted") {
      const Scratch elsewhere;
      const KeyPair namesake(elsewhere, "authority");
      REQUIRE(cart.sign(KeyPair(elsewhere, "Büro", &namesake)).exit_status == 0);
    }
    CHECK(cart.stepdb({"verify"}).exit_status == 0);
  }
  const RunResult verified = cart.verify_trust();
  CHECK(verified.exit_status == 1);
  CHECK_THAT(verified.out,
             ContainsSubstring("the log is whole") && ContainsSubstring('\n' + state + ": cart@1"));
  CHECK_THAT(verified.out, !ContainsSubstring("\ntrusted"));
}

TEST_CASE("Signatures travel in a bag, and join those that are there", "[archive][signature]") {
  const SignedCart cart;
  const std::string bag = cart.bag();
  CHECK(run({"openssl", "cms", "-verify", "-binary", "-inform", "DER", "-CAfile",
             cart.authority.certificate, "-in", bag + "/data/signatures/1.p7s", "-content",
             bag + "/data/signatures/1.txt"})
            .exit_status == 0);

  const std::string other = cart.scratch.path("other.db");
  stepdb_output({"restore", other, bag});
  CHECK_THAT(stepdb_output({"verify", other, "--trust", cart.authority.certificate}),
             ContainsSubstring("in another repository"));
  const KeyPair archivist(cart.scratch, "archivist");
  stepdb_output({"seal", other, "cart", "--key", archivist.key, "--cert", archivist.certificate});
  stepdb_output({"bag", other, "cart", cart.scratch.path("back")});
  REQUIRE(cart.sign(cart.authority).exit_status == 0);
  CHECK_THAT(cart.stepdb({"restore", cart.scratch.path("back")}).out,
             ContainsSubstring("restored in place"));
  CHECK(sqlite_output(cart.db, "SELECT count(*) FROM step_signature") == "3");
  CHECK(cart.stepdb({"verify", "--trust", archivist.certificate}).exit_status == 0);

  run({"sed", "-i", "s/^signed_at: 2/signed_at: 1/", bag + "/data/signatures/1.txt"});
  rewrite_manifests(bag);
  CHECK_THAT(run_stepdb({"restore", other, bag}).err, ContainsSubstring("1.p7s is broken"));
}

TEST_CASE("A key's passphrase opens it, and is kept nowhere", "[archive][signature]") {
  const Cart cart;
  const KeyPair locked(cart.scratch, "locked", nullptr, {"-passout", "pass:open sesame"});
  const auto with_file = [&](const std::string& text) {
    return cart.seal({"--key", locked.key, "--cert", locked.certificate, "--passphrase-file",
                      cart.scratch.write("secret", text)});
  };
  CHECK_THAT(cart.sign(locked).err, ContainsSubstring("the key is encrypted"));
  CHECK_THAT(with_file("shut\n").err, ContainsSubstring("does not open the key"));
  CHECK_THAT(
      cart.seal({"--key", KeyPair(cart.scratch, "other").key, "--cert", locked.certificate}).err,
      ContainsSubstring("no certificate of the key"));
  CHECK(sqlite_output(cart.db, "SELECT count(*) FROM step_seal") == "0");

  CHECK(with_file("\xEF\xBB\xBFopen sesame\r\n").exit_status == 0);
  CHECK(run({"env", "STEPDB_PASSPHRASE=open sesame", build_path("stepdb"), "seal", cart.db, "cart",
             "--key", locked.key, "--cert", locked.certificate})
            .exit_status == 0);
  CHECK_FALSE(contains(contents_of(cart.db), "sesame"));
}

TEST_CASE("A key whose signatures would not hold is refused, and a weak one is not trusted",
          "[archive][signature]") {
  const Cart cart;
  const KeyPair pair(cart.scratch, "office");
  const auto sign_with = [&](const std::string& kind) {
    run({"openssl", "req", "-x509", "-newkey", kind, "-nodes", "-subj", "/CN=office", "-keyout",
         pair.key, "-out", pair.certificate});
    return cart.sign(pair);
  };
  // A later OpenSSL may sign with this kind.
  const int status = sign_with("rsa-pss").exit_status;
  CHECK((status == 2 || cart.stepdb({"verify"}).exit_status == 0));
  CHECK_THAT(sign_with("rsa:1024").err, ContainsSubstring("will not be trusted"));
  CHECK_THAT(cart.stepdb({"verify", "--trust", pair.certificate}).out,
             ContainsSubstring("too weak"));
}

TEST_CASE("A script that knows only the format's page checks a signed bag",
          "[archive][signature]") {
  const SignedCart cart;
  const auto check = [&](const std::string& bag, const KeyPair& trusted) {
    return run({source_path("tools/check-bag"), bag, trusted.certificate});
  };
  CHECK(check(cart.bag(), cart.authority).out == "signed by CN=Büro\nmodels: 3, attachments: 1\n");
  CHECK(check(cart.scratch.path("bag"), KeyPair(cart.scratch, "stranger")).exit_status == 1);
  int number = 0;
  for (const char* change : {"echo >> parts/2/findings.tsv", "echo >> seal.txt",
                             "cp original/bought/wheel.stp original/top/sub/axle.stp",
                             "echo > original/top/drawings/cart.pdf", "rm -r signatures"}) {
    const std::string bag = cart.bag("bag" + std::to_string(++number));
    run({"bash", "-c", std::string("cd \"$1/data\" && ") + change, "bash", bag});
    rewrite_manifests(bag);
    CAPTURE(change);
    CHECK(check(bag, cart.authority).exit_status == 1);
  }
}

TEST_CASE("A damaged log is not signed", "[archive][signature]") {
  const SignedCart cart;
  tamper(cart.db, "UPDATE step_log SET summary = 'x' WHERE id = 1");
  CHECK_THAT(cart.sign(cart.office).err, ContainsSubstring("a damaged log cannot be signed"));
}

TEST_CASE("A seal of format 1 can be signed", "[archive][signature]") {
  const Scratch scratch;
  const std::string db = scratch.write("old.db", contents_of(gears_path("repository.db")));
  const KeyPair office(scratch, "office");
  stepdb_output({"seal", db, "gearbox", "--key", office.key, "--cert", office.certificate});
  CHECK(run_stepdb({"verify", db, "gearbox", "--trust", office.certificate}).exit_status == 0);
}

}  // namespace
}  // namespace stepdb::testing
