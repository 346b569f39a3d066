#include "schemas/schema_finder.hpp"

#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <thread>

#include "base/digest.hpp"
#include "schemas/published.hpp"
#include "schemas/schema_library.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::schemas {
namespace {

using namespace testing;

const std::string ap242_name = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

std::string schema_with(const std::string& name, const std::vector<std::string>& entities) {
  std::string text = "SCHEMA " + name + ";\n";
  for (const std::string& entity : entities) text += "ENTITY " + entity + "; END_ENTITY;\n";
  return text + "END_SCHEMA;\n";
}

SchemaChoice choice_for(SchemaFinder& finder, const std::string& names,
                        const std::string& records) {
  return finder.choose(part21::survey(Input::from_memory("a", step_file(records, names)), {}), "a");
}

std::string file_chosen(const SchemaChoice& choice) {
  if (choice.schema->is_partial()) return "core";
  return std::filesystem::path(choice.schema->sources().front().name).stem().string();
}

/// Answers one request on a free port of the loopback interface.
class OneAnswerServer {
 public:
  OneAnswerServer(const std::string& status, const std::string& body) {
    setenv("no_proxy", "127.0.0.1", 1);
    sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof address;
    auto* name = reinterpret_cast<sockaddr*>(&address);
    REQUIRE((bind(listener_, name, length) == 0 && listen(listener_, 1) == 0 &&
             getsockname(listener_, name, &length) == 0));
    site_ = "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
    thread_ = std::thread([this, answer = "HTTP/1.0 " + status + "\r\n\r\n" + body] {
      const int client = accept(listener_, nullptr, nullptr);
      if (client < 0) return;
      for (char byte = 0; !request_.ends_with("\r\n\r\n") && read(client, &byte, 1) == 1;)
        request_ += byte;
      send(client, answer.data(), answer.size(), MSG_NOSIGNAL);
      close(client);
    });
  }
  ~OneAnswerServer() {
    request();
    close(listener_);
  }

  const std::string& site() const { return site_; }
  /// Stops the server.
  const std::string& request() {
    shutdown(listener_, SHUT_RDWR);
    if (thread_.joinable()) thread_.join();
    return request_;
  }

 private:
  int listener_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::string site_;
  std::string request_;
  std::thread thread_;
};

TEST_CASE("A schema is chosen by name, object identifier and fit", "[finder]") {
  const Scratch folder;
  folder.write("e1.exp", schema_with(ap242_name, {"a"}));
  folder.write("e2.exp", schema_with(ap242_name, {"a", "b", "a3m_equivalence_criterion"}));
  folder.write("e4.exp", schema_with(ap242_name, {"a", "b", "c", "a3m_data_quality_criterion"}));
  folder.write("sub/214.EXP", schema_with("automotive_design", {"a"}));
  folder.write("203e1.exp", schema_with("config_control_design", {"a"}));
  folder.write("203e2.exp", schema_with("ap203_configuration_controlled_3d_design_mim_lf", {"a"}));
  folder.write("own1.exp", schema_with("own", {"a"}));
  folder.write("own2.exp", schema_with("own", {"a; x : INTEGER"}));
  folder.write("other.exp", schema_with("other", {"b"}));
  folder.write("broken.exp", "SCHEMA unused; ENTITY");
  SchemaFinder finder({.path = folder.path()});

  struct Case {
    std::string names, records, file, note;
  };
  const std::vector<Case> cases = {
      {"automotive_design", "#1=A();", "214"},
      {" Automotive_Design_CC2 { 1 2 10303 214 -1 1 5 4 }", "#1=A();", "214",
       "for AUTOMOTIVE_DESIGN_CC2"},
      {"CONFIG_CONTROL_DESIGN", "#1=A();", "203e1"},
      {"CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", "#1=A();", "203e2", "using"},
      {"CONFIG_CONTROL_DESIGN','SHAPE_APPEARANCE_LAYER_MIM", "#1=A();", "203e2", "best fit"},
      {ap242_name + ". {1 0 10303 442 7 1 4}", "#1=A();", "e4", "object identifier"},
      {"CONFIG_CONTROL_DESIGN','" + ap242_name + "{1 0 10303 442 3 1 4}", "#1=A();", "e2",
       "edition 2"},
      {ap242_name + " {1 0 10303 442 4 1 4}", "#1=C();", "e4", "schema fetch ap242e3"},
      {ap242_name, "#1=(A()B());", "e2", "best fit of 3"},
      {"OWN", "#1=A(1);", "own2", "best fit"},
      {"IFC4", "#1=IFCWALL();", "core", "schema fetch ifc4"},
      {"NOWHERE", "#1=PERSON();", "core", "NOWHERE is not in"},
      {"AUTOMOTIVE_DESIGN", "#1=CRTPNT();", "214", "the short-names option"},
  };
  for (const Case& each : cases) {
    const SchemaChoice choice = choice_for(finder, each.names, each.records);
    const std::string note = choice.notes.empty() ? "" : choice.notes.front().message;
    CAPTURE(each.names, note);
    CHECK(file_chosen(choice) == each.file);
    CHECK((each.note.empty() ? note.empty() : contains(note, each.note)));
  }
  CHECK(choice_for(finder, "OWN','OTHER", "#1=A();").schema->find_entity("b") != nullptr);
  CHECK(choice_for(finder, "OWN", "").schema == choice_for(finder, "own", "").schema);
  CHECK_THROWS_AS(choice_for(finder, "UNUSED", ""), Error);
}

TEST_CASE("A file is forced, and a folder comes before the library and the repository",
          "[finder]") {
  const Scratch scratch;
  const std::string text = schema_with("own", {"a"});
  SchemaSearch search{.kept = {{"own", [&] {
                                  return std::vector<express::Source>{{"kept", text}};
                                }}}};
  const auto chosen = [&] {
    SchemaFinder finder(search);
    return file_chosen(choice_for(finder, "OWN", "#1=A();"));
  };
  CHECK(chosen() == "kept");
  search.library = scratch.path("library");
  LibraryFolder(search.library).add({{"added.exp", text}}, "added");
  CHECK(chosen() == "added");
  scratch.write("folder/given.exp", text);
  search.path = scratch.path("folder");
  CHECK(chosen() == "given");
  search.path = scratch.write("forced.txt", schema_with("another", {}));
  CHECK(chosen() == "forced");
}

TEST_CASE("Each real model gets the schema that the manifest names", "[finder][shared]") {
  if (skipped_without_shared()) return;
  SchemaFinder finder({.path = shared_path("schemas/long"), .depth = express::Depth::declarations});
  for (const TsvRow& row : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    CAPTURE(row.at("file"));
    const Input input = Input::from_file(shared_path("models/" + row.at("file")));
    CHECK(file_chosen(finder.choose(part21::survey(input, {}), "")) == row.at("schema"));
  }
  for (const TsvRow& row : read_tsv(shared_path("schemas/SOURCES.tsv"))) {
    const std::string name = std::filesystem::path(row.at("file")).stem().string();
    const PublishedSchema& schema = published_schema_named(name);
    CHECK(schema.path == row.at("repository") + '/' + row.at("commit") + '/' + row.at("path"));
    CHECK(schema.sha256 == row.at("sha256"));
    if (!name.starts_with("ap242")) continue;
    CHECK(ap242_edition_of({name, read_file(shared_path("schemas/" + row.at("file")))}) ==
          name[6] - '0');
  }
}

TEST_CASE("schema add, list and remove keep the library that import looks in", "[finder]") {
  const Scratch scratch;
  scratch.write("base.exp", schema_with("shelf_base", {"a"}));
  const std::string schema =
      scratch.write("my shelf.txt", "SCHEMA shelf; USE FROM shelf_base; END_SCHEMA;");
  CHECK(stepdb_output({"schema", "add", schema}) == "added my_shelf: shelf_base and 1 more\n");
  CHECK(contains(stepdb_output({"schema", "add", schema}), "unchanged"));
  CHECK(run_stepdb({"schema", "add", scratch.write("bad.exp", "SCHEMA")}).exit_status == 1);
  CHECK(contains(stepdb_output({"schema", "list"}), "my_shelf"));
  const std::string model = scratch.write("a.stp", step_file("#1=A();", "SHELF"));
  CHECK(contains(stepdb_output({"import", scratch.path("a.db"), model}), "shelf"));
  CHECK(contains(run_stepdb({"schema", "remove", "my_shelv"}).err, "did you mean 'my_shelf'"));
  stepdb_output({"schema", "remove", "my_shelf"});
  CHECK(!contains(stepdb_output({"schema", "list"}), "my_shelf"));
}

TEST_CASE("A download is kept only if it has the pinned hash", "[finder]") {
  const Scratch scratch;
  LibraryFolder library(scratch.path("library"));
  const std::string text = schema_with("own", {"a"});
  const std::string digest = sha256(text);
  const PublishedSchema schema{.name = "own", .path = "a/b.exp", .sha256 = digest};
  CHECK_THROWS_AS(library.fetch(schema, OneAnswerServer("200 OK", text + ' ').site()), Error);
  CHECK_THROWS_AS(library.fetch(schema, OneAnswerServer("404 Not Found", text).site()), Error);
  CHECK(library.entries().empty());
  OneAnswerServer server("200 OK", text);
  CHECK(library.fetch(schema, server.site() + '/').entry.sha256 == digest);
  CHECK(server.request().starts_with("GET /a/b.exp "));
  CHECK(!library.fetch(schema, server.site()).is_new);

  const OneAnswerServer wrong("200 OK", text);
  CHECK(run_stepdb({"schema", "fetch", "ap242e9", "--mirror", wrong.site()}).exit_status == 2);
  const RunResult result = run_stepdb({"schema", "fetch", "ap242e3", "--mirror", wrong.site()});
  CHECK(result.exit_status == 1);
  CHECK(contains(result.err, "SHA-256"));
}

TEST_CASE("schema fetch adds a published schema", "[finder][shared]") {
  if (skipped_without_shared()) return;
  const OneAnswerServer server("200 OK", read_file(shared_path("schemas/long/ifc2x3.exp")));
  CHECK(stepdb_output({"schema", "fetch", "ifc2x3", "--mirror", server.site()}) ==
        "added ifc2x3: ifc2x3 (IFC2X3 TC1)\n");
  stepdb_output({"schema", "remove", "ifc2x3"});
}

}  // namespace
}  // namespace stepdb::schemas
