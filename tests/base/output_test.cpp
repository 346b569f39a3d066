#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <set>

#include "base/io/draft_file.hpp"
#include "base/io/output_file.hpp"
#include "base/io/output_folder.hpp"
#include "stepdb/base/diagnostic.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

Names names_in(const std::string& folder) {
  Names names;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    names.insert(entry.path().lexically_relative(folder));
  }
  return names;
}

void put_output(const std::string& path, const std::vector<std::string>& inputs = {}) {
  OutputFile file(path, inputs);
  file.write("new");
  file.commit();
}

TEST_CASE("An output takes an older file's place and permissions, through links", "[output]") {
  const Scratch folder;
  const fs::perms private_mode = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder.write("old", "older"), private_mode);
  fs::create_symlink("old", folder.path("link"));
  fs::create_symlink("absent", folder.path("dangling"));
  put_output(folder.path("link"));
  put_output(folder.path("dangling"));
  CHECK(contents_of(folder.path("old")) == "new");
  CHECK(contents_of(folder.path("absent")) == "new");
  CHECK(fs::status(folder.path("old")).permissions() == private_mode);
  CHECK(fs::is_symlink(folder.path("link")));
  CHECK(names_in(folder.path()) == Names{"absent", "dangling", "link", "old"});
  CHECK_NOTHROW(put_output("/dev/null"));
  CHECK_NOTHROW(put_output(folder.path("no-database-wal")));
  CHECK_THROWS_AS(put_output(folder.path()), Error);
}

TEST_CASE("An output spares databases, journals, inputs and protected files", "[output]") {
  const Scratch folder;
  sqlite_output(folder.path("db"), "CREATE TABLE mine (x)");
  folder.write("db-wal", "");
  folder.write("moved-journal", "\xD9\xD5\x05\xF9\x20\xA1\x63\xD7 and pages");
  folder.write("moved-log", "\x37\x7F\x06\x82 and frames");
  fs::permissions(folder.write("protected", "keep"), fs::perms::owner_read);
  fs::create_hard_link(folder.write("input", "keep"), folder.path("twin"));
  for (const std::string name : {"db", "db-wal", "db-journal", "db-shm", "moved-journal",
                                 "moved-log", "protected", "input", "twin"}) {
    CAPTURE(name);
    const std::string link = folder.path("link");
    fs::remove(link);
    fs::create_symlink(name, link);
    const auto state = [&] { return fs::exists(link) ? contents_of(link) : "absent"; };
    const std::string before = state();
    CHECK_THROWS_AS(put_output(folder.path(name), {folder.path("input")}), Error);
    CHECK_THROWS_AS(put_output(link, {folder.path("input")}), Error);
    CHECK((state() == before));
  }

  OutputFile slow(folder.path("late"));
  sqlite_output(folder.path("late"), "CREATE TABLE mine (x)");
  CHECK_THROWS_AS(slow.commit(), Error);
}

TEST_CASE("A new file is made only where nothing is", "[output]") {
  const Scratch folder;
  NewFile first(folder.path("a"));
  NewFile second(folder.path("a"));
  first.write("first");
  second.write("second");
  CHECK(first.commit());
  CHECK_FALSE(second.commit());
  CHECK(contents_of(folder.path("a")) == "first");
  fs::create_symlink("absent", folder.path("link"));
  CHECK_FALSE(NewFile(folder.path("link")).commit());
  CHECK(names_in(folder.path()) == Names{"a", "link"});
}

TEST_CASE("A draft that cannot be linked is copied", "[output]") {
  const Scratch folder;
  // As on a file system without O_TMPFILE, a file that has lost its last name cannot get another.
  DraftFile draft(folder.path(), "draft");
  draft.write("bytes");
  REQUIRE(draft.create(folder.path("gone")));
  fs::remove(folder.path("gone"));
  CHECK(draft.create(folder.path("a")));
  CHECK_FALSE(draft.create(folder.write("b", "older")));
  draft.replace(folder.write("c", "older"));
  CHECK(contents_of(folder.path("a")) + contents_of(folder.path("b")) +
            contents_of(folder.path("c")) ==
        "bytesolderbytes");
  CHECK(names_in(folder.path()) == Names{"a", "b", "c"});
}

TEST_CASE("A killed writer leaves nothing behind", "[output]") {
  const Scratch folder;
  folder.write("old", "older");
  const int signal = GENERATE(SIGTERM, SIGKILL);
  const pid_t child = fork();
  if (child == 0) {
    OutputFile replacing(folder.path("old"));
    NewFile fresh(folder.path("new"));
    OutputFolder bag(folder.path("above/bag"));
    bag.start_file("data/a");
    bag.write("part");
    replacing.write("part");
    fresh.write("part");
    std::signal(signal, SIG_DFL);
    raise(signal);
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  CHECK(WTERMSIG(status) == signal);
  CHECK(names_in(folder.path()) == Names{"old"});
  CHECK(contents_of(folder.path("old")) == "older");
}

TEST_CASE("A folder appears whole, in a new place or an empty one", "[output]") {
  const Scratch folder;
  fs::create_directory(folder.path("empty"));
  for (const auto& [name, count] : {std::pair("empty", 2U), {"above/new/", 140U}}) {
    OutputFolder output(folder.path(name), folder.path());
    for (unsigned i = 0; i < count; ++i) {
      output.start_file("data/" + std::to_string(i));
      output.write("a");
      output.write("b");
    }
    output.commit();
    CHECK(names_in(folder.path(name)).size() == count + 1);
    CHECK(contents_of(folder.path(name) + "/data/" + std::to_string(count - 1)) == "ab");
    CHECK_THROWS_AS(OutputFolder(folder.path(name)), Error);
  }

  const Names before = names_in(folder.path());
  OutputFolder failing(folder.path("other/failing"));
  failing.start_file("twice");
  failing.start_file("twice");
  CHECK_THROWS_AS(failing.commit(), Error);
  CHECK(names_in(folder.path()) == before);
}

}  // namespace
}  // namespace stepdb::testing
