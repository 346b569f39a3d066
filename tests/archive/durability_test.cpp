#include <sqlite3.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <random>
#include <thread>

#include "archive/bag/restore.hpp"
#include "archive/product.hpp"
#include "archive/seal/sealing.hpp"
#include "archive/verify/verify.hpp"
#include "archive/workshop.hpp"
#include "store/errors.hpp"
#include "store/snapshot.hpp"
#include "store/writing/import.hpp"
#include "support/catch.hpp"
#include "support/zip.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;

bool verifies(const std::string& path) {
  store::Connection repository(path, store::Access::read);
  return archive::verify(repository).damages.empty();
}

enum class Mishap : std::uint8_t { none, kill, full_disk };

// A child process has SQLite make its writes through these, and meets its mishap at one of them.
Mishap planned_mishap = Mishap::none;
int writes_before_mishap = 0;
int writes_made = 0;

bool is_disk_full() {
  if (writes_made++ < writes_before_mishap) return false;
  if (planned_mishap == Mishap::kill) raise(SIGKILL);
  return planned_mishap == Mishap::full_disk;
}

ssize_t counted_write(int descriptor, const void* bytes, std::size_t size, off_t offset) {
  // What a file holds already can be overwritten on a full disk.
  if (is_disk_full() && offset + static_cast<off_t>(size) > lseek(descriptor, 0, SEEK_END)) {
    errno = ENOSPC;
    return -1;
  }
  return pwrite(descriptor, bytes, size, offset);
}

/// Removing the journal is the moment of commit.
int counted_unlink(const char* path) {
  is_disk_full();
  const int result = unlink(path);
  is_disk_full();
  return result;
}

/// One way to change a repository, with the states before and after it.
class Trial {
 public:
  Trial(const Workshop& shop, std::function<void(store::Connection&)> work)
      : shop_(shop), work_(std::move(work)), before_(content_of(shop.db)) {
    REQUIRE(run_child(Mishap::none, 0) == 0);
    after_ = content_of(path_);
    writes_ = std::stoi(contents_of(shop.scratch.path("writes")));
    REQUIRE(after_ != before_);
  }

  int writes() const { return writes_; }

  /// The child's exit status, or 128 and the signal.
  int run_child(Mishap mishap, int writes) {
    path_ = shop_.copy();
    const pid_t child = fork();
    if (child == 0) _exit(work_until(mishap, writes));
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

  std::string state() const {
    if (!verifies(path_)) return "damaged";
    const std::string content = content_of(path_);
    return content == before_ ? "before" : content == after_ ? "after" : "between";
  }

  bool has_journal() const { return fs::exists(path_ + "-journal"); }

 private:
  int work_until(Mishap mishap, int writes) const {
    planned_mishap = mishap;
    writes_before_mishap = writes;
    sqlite3_vfs* files = sqlite3_vfs_find(nullptr);
    for (const char* name : {"pwrite", "pwrite64"}) {
      files->xSetSystemCall(files, name, reinterpret_cast<sqlite3_syscall_ptr>(counted_write));
    }
    files->xSetSystemCall(files, "unlink", reinterpret_cast<sqlite3_syscall_ptr>(counted_unlink));
    try {
      store::Connection repository(path_, store::Access::write);
      // With so small a cache, pages reach the file long before the commit, as a large model's do.
      repository.database().exec("PRAGMA cache_size = 10");
      work_(repository);
      shop_.scratch.write("writes", std::to_string(writes_made));
      return 0;
    } catch (const std::exception& exception) {
      return static_cast<int>(store::as_error(exception).failure());
    }
  }

  const Workshop& shop_;
  std::function<void(store::Connection&)> work_;
  std::string path_;
  std::string before_;
  std::string after_;
  int writes_ = 0;
};

/// Import, seal and remove.
std::vector<Trial> trials_in(const Workshop& shop) {
  stepdb_output({"import", shop.db, shop.scratch.write("old.stp", many_gears(400, "old")),
                 "--schema", gears_path("gears.exp")});
  const std::string file = shop.scratch.write("new.stp", many_gears(400, "new"));
  return {{shop,
           [file](store::Connection& repository) {
             schemas::SchemaFinder finder({.path = gears_path("gears.exp")});
             store::import_model(repository, Input::from_file(file), finder);
           }},
          {shop,
           [](store::Connection& repository) {
             archive::seal_model(repository, repository.model("gearbox"),
                                 {{{"gear.wr1", std::nullopt, "shifted"}}});
           }},
          {shop, [](store::Connection& repository) {
             store::remove_model(repository, repository.model("old"));
           }}};
}

/// For an assembly of several files: the import of a zip file, a signed seal, and a restore.
std::vector<Trial> assembly_trials_in(const Workshop& shop, const Cart& cart) {
  const KeyPair office(shop.scratch, "office");
  const std::string zip = shop.scratch.write(
      "set.zip", zip_of({{"trailer.stp", assembly_file("trailer", {{"wheel", "spare.stp"}})},
                         {"spare.stp", wheel_file("slick")}}));
  REQUIRE(cart.sign(office).exit_status == 0);
  const std::string bag = cart.bag();
  stepdb_output({"import", shop.db, cart.scratch.path("in")});
  return {{shop,
           [zip](store::Connection& repository) {
             schemas::SchemaFinder finder({});
             store::import_models(repository, Input::from_file(zip), finder, {});
           }},
          {shop,
           [office, &cart](store::Connection& repository) {
             archive::seal_model(repository, repository.model("cart"),
                                 {.waivers = {{"*", std::nullopt, "test"}},
                                  .with_parts = true,
                                  .attachments = {cart.drawing},
                                  .signer = Signer{office.key, office.certificate}});
           }},
          {shop, [bag](store::Connection& repository) {
             archive::ProductBag bagged(bag);
             archive::restore(repository, bagged);
           }}};
}

TEST_CASE("A process killed at any moment leaves the state before or after",
          "[archive][durability][slow]") {
  const Workshop shop;
  const Cart cart;
  std::vector<Trial> trials =
      GENERATE(false, true) ? assembly_trials_in(shop, cart) : trials_in(shop);
  std::mt19937 random(7);
  for (int round = 0; round < 105; ++round) {
    Trial& trial = trials[round % 3];
    // The first rounds take the two moments around the commit.
    const int moment =
        round < 6 ? trial.writes() - 1 - round / 3 : static_cast<int>(random() % trial.writes());
    INFO("trial " << round % 3 << ", killed at write " << moment << " of " << trial.writes());
    CHECK(trial.run_child(Mishap::kill, moment) == 128 + SIGKILL);
    CHECK(trial.state() == (moment == trial.writes() - 1 ? "after" : "before"));
    fs::remove(shop.scratch.path("copy.db-journal"));
  }
}

TEST_CASE("A disk that fills at any moment leaves the state before or after",
          "[archive][durability][slow]") {
  const Workshop shop;
  std::mt19937 random(7);
  for (Trial& trial : trials_in(shop)) {
    int failures = 0;
    for (int round = 0; round < 20; ++round) {
      const int moment = static_cast<int>(random() % trial.writes());
      const int status = trial.run_child(Mishap::full_disk, moment);
      INFO("full at write " << moment << " of " << trial.writes() << ", exit status " << status);
      CHECK((status == 0 || status == 3));
      CHECK_FALSE(trial.has_journal());
      CHECK(trial.state() == (status == 0 ? "after" : "before"));
      failures += status == 3 ? 1 : 0;
    }
    CHECK(failures > 0);
  }
}

TEST_CASE("The program exits with 3 when it cannot write, and leaves nothing",
          "[archive][durability]") {
  const Workshop shop;
  const std::string before = content_of(shop.db);
  const std::string file = shop.scratch.write("new.stp", many_gears(400, "new"));
  for (std::vector<std::string> call :
       {std::vector<std::string>{"import", shop.db, file},
        {"import", shop.scratch.path("new.db"), file},
        {"seal", shop.db, "gearbox", "--waive", "gear", "--reason", "shifted"},
        {"remove", shop.db, "spares"},
        {"bag", shop.db, "gearbox", shop.scratch.path("bag")}}) {
    INFO(join(call, " "));
    call.insert(call.begin(),
                {"bash", "-c", "ulimit -f 1; exec \"$@\"", "bash", build_path("stepdb")});
    CHECK(run(call).exit_status == 3);
  }
  CHECK((content_of(shop.db) == before));
  CHECK(std::distance(fs::directory_iterator(shop.scratch.path()), {}) == 2);
}

TEST_CASE("Importers take turns, and a reader never sees half a model", "[archive][durability]") {
  constexpr int importer_count = 4;
  constexpr int gears_each = 20'000;
  const Scratch scratch;
  const std::string db = scratch.path("parts.db");
  std::atomic<int> running = importer_count;
  std::array<RunResult, importer_count> results;
  std::vector<std::jthread> importers;
  importers.reserve(importer_count);
  for (int i = 0; i < importer_count; ++i) {
    const std::string file =
        scratch.write(std::to_string(i), many_gears(gears_each, std::to_string(i)));
    importers.emplace_back([&, i, file] {
      results.at(i) =
          run_stepdb({"import", db, file, "--name", "gears", "--schema", gears_path("gears.exp")});
      --running;
    });
  }
  for (bool is_last = false; !is_last; std::this_thread::sleep_for(std::chrono::milliseconds(5))) {
    is_last = running == 0;
    if (!fs::exists(db)) continue;
    store::Connection reader(db, store::Access::read);
    const store::Snapshot one_state(reader);
    const auto models = std::ssize(reader.models());
    const auto count = [&](const std::string& table) {
      return store::select_integer(reader.database(), "SELECT count(*) FROM " + table);
    };
    REQUIRE(count("step_instance") == models * gears_each);
    if (models > 0) REQUIRE(count("gear") == models * gears_each);
  }
  for (const RunResult& result : results) CHECK(result.exit_status == 0);
  CHECK(sqlite_output(db, "SELECT group_concat(version) FROM step_model") == "1,2,3,4");
  CHECK(verifies(db));
}

TEST_CASE("verify, log and bag work on read-only media", "[archive][durability]") {
  const Workshop shop;
  shop.seal_gearbox();
  const std::string before = contents_of(shop.db);
  const Scratch elsewhere;
  const auto status_of = [](const std::vector<std::string>& words) {
    return run_stepdb_bound_by_permissions(words).exit_status;
  };
  if (skipped_unless(can_be_bound_by_permissions(), "a process that permissions bind")) return;

  fs::permissions(shop.db, fs::perms::owner_read);
  fs::permissions(shop.scratch.path(), fs::perms::owner_read | fs::perms::owner_exec);
  CHECK(status_of({"verify", shop.db}) == 0);
  CHECK(status_of({"log", shop.db}) == 0);
  CHECK(status_of({"bag", shop.db, "gearbox", elsewhere.path("bag")}) == 0);
  CHECK(status_of({"remove", shop.db, "spares"}) == 3);
  fs::permissions(shop.scratch.path(), fs::perms::owner_all);
  CHECK((contents_of(shop.db) == before));
}

}  // namespace
}  // namespace stepdb::testing
