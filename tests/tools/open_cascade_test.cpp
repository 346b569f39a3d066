// Another system reads what stepdb reads and writes. .ci/run builds the two readers.

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "base/text.hpp"
#include "store/derived/assemblies.hpp"
#include "store/reading/load.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

bool skipped_without_open_cascade(const std::string& reader = "occt-read") {
  return skipped_unless(std::filesystem::exists(build_path(reader)),
                        "build/" + reader + ", which .ci/run builds");
}

/// Imports a file and exports it. Returns what Open CASCADE says of the export.
std::string count_in_export(const std::string& file, const std::string& database) {
  const Scratch folder;
  const std::string name = std::filesystem::path(file).filename();
  stepdb_output({"import", database, file, "--name", name});
  stepdb_output({"export", database, name, "-o", folder.path("export.stp")});
  const RunResult result = run({build_path("occt-read"), folder.path("export.stp")});
  return result.out + result.err;
}

TEST_CASE("Open CASCADE finds every instance in the exported samples", "[occt]") {
  if (skipped_without_open_cascade()) return;
  const Scratch folder;
  CHECK(count_in_export(source_path("samples/flange.step"), folder.path("parts.db")) == "668\n");
  CHECK(count_in_export(source_path("samples/trolley.step"), folder.path("parts.db")) == "2045\n");
}

TEST_CASE("Open CASCADE finds every instance in exported real models", "[occt][shared][slow]") {
  if (skipped_without_shared() || skipped_without_open_cascade()) return;
  const Scratch folder;
  for (const TsvRow& model : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    if (model.at("schema").starts_with("ifc")) continue;
    CAPTURE(model.at("file"));
    CHECK(count_in_export(shared_path("models/" + model.at("file")), folder.path("parts.db")) ==
          model.at("instances") + '\n');
  }
}

struct PeersSolid {
  double volume = 0;
  space::Transform frame;
};

std::vector<PeersSolid> solids_by_open_cascade(const std::string& file) {
  const RunResult result = run({build_path("occt-solids"), file});
  CHECK(result.exit_status == 0);
  std::vector<PeersSolid> solids;
  std::istringstream numbers(result.out);
  for (PeersSolid solid; numbers >> solid.volume; solids.push_back(solid)) {
    space::Transform& frame = solid.frame;
    for (space::Vector* each : {&frame.origin, &frame.x, &frame.y, &frame.z})
      numbers >> each->x >> each->y >> each->z;
  }
  return solids;
}

/// The frame of each exact solid, in its root's. Open CASCADE 7.6 reads no tessellated one.
std::vector<space::Transform> solids_by_stepdb(const std::string& database,
                                               const std::string& model) {
  store::Connection repository(database, store::Access::read);
  const structure::Assembly assembly = store::Assemblies(repository, [&](const StoredModel& each) {
                                         return structure::structure_of(store::load_population(
                                             repository, each, express::Depth::declarations));
                                       }).of(repository.model(model));
  std::vector<std::pair<std::size_t, space::Transform>> pending;
  for (const std::size_t root : assembly.roots) pending.emplace_back(root, space::Transform());
  std::vector<space::Transform> frames;
  while (!pending.empty()) {
    const auto [part, frame] = pending.back();
    pending.pop_back();
    for (const structure::ShapeItem& body : assembly.parts[part].bodies) {
      if (body.is_solid && !body.is_tessellated) frames.push_back(frame * body.placement);
    }
    for (const std::size_t use : assembly.parts[part].occurrences) {
      const structure::Occurrence& each = assembly.occurrences[use];
      CHECK(each.placement.has_value());
      pending.emplace_back(each.child, frame * each.placement.value_or(space::Transform()));
    }
  }
  return frames;
}

bool is_near(const space::Transform& left, const space::Transform& right) {
  return length(left.origin - right.origin) + length(left.x - right.x) + length(left.y - right.y) +
             length(left.z - right.z) <
         1e-6;
}

/// Imports the real STEP models, and returns the files of those that have several parts.
std::vector<std::string> import_real_assemblies(const std::string& database) {
  std::vector<std::string> import = {"import", database};
  for (const TsvRow& model : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    if (!model.at("schema").starts_with("ifc"))
      import.push_back(shared_path("models/" + model.at("file")));
  }
  stepdb_output(import);
  const std::string names = sqlite_output(
      database,
      "SELECT source_name FROM step_model WHERE id IN (SELECT _model FROM step_occurrence"
      " GROUP BY 1 HAVING count(*) > 1) AND file_schema NOT LIKE '%210%'");
  std::vector<std::string> files;
  for (const std::string_view name : split(names, '\n')) {
    std::copy_if(import.begin(), import.end(), std::back_inserter(files),
                 [&](const std::string& file) { return file.ends_with('/' + std::string(name)); });
  }
  return files;
}

TEST_CASE("Real assemblies have the solids that Open CASCADE finds, in the same places",
          "[occt][shared][slow]") {
  if (skipped_without_shared() || skipped_without_open_cascade("occt-solids")) return;
  const Scratch folder;
  std::size_t solids = 0;
  for (const std::string& file : import_real_assemblies(folder.path("parts.db"))) {
    CAPTURE(file);
    std::vector<space::Transform> unmatched =
        solids_by_stepdb(folder.path("parts.db"), std::filesystem::path(file).stem());
    for (const PeersSolid& solid : solids_by_open_cascade(file)) {
      const auto match = std::find_if(unmatched.begin(), unmatched.end(),
                                      [&](const auto& each) { return is_near(each, solid.frame); });
      REQUIRE(match != unmatched.end());
      unmatched.erase(match);
      ++solids;
    }
    CHECK(unmatched.empty());
  }
  CHECK(solids > 100);
}

/// Exports each part of a model that has a volume, and returns how many those are.
std::size_t check_exported_volumes(const std::string& database, const std::string& model) {
  const Scratch folder;
  REQUIRE(run_stepdb({"measure", database, model}).exit_status <= 1);
  std::istringstream parts(
      sqlite_output(database,
                    "SELECT _no, solids, volume FROM step_measure v JOIN step_instance USING (_id)"
                    " JOIN step_model m ON m.id = v._model WHERE volume > 0 AND m.name = '" +
                        model + "'"));
  std::size_t count = 0;
  for (std::string line; std::getline(parts, line); ++count) {
    const std::vector<std::string_view> columns = split(line, '|');
    CAPTURE(model, line);
    stepdb_output({"export", database, model, "--part", '#' + std::string(columns.at(0)), "-o",
                   folder.path("part.stp")});
    const std::vector<PeersSolid> solids = solids_by_open_cascade(folder.path("part.stp"));
    double volume = 0;
    for (const PeersSolid& solid : solids) volume += solid.volume;
    CHECK(std::to_string(solids.size()) == columns.at(1));
    // Open CASCADE's healing spoils this solid in the original too, and makes it 37 times as large.
    if (contains(contents_of(folder.path("part.stp")), "'HEAD_BACK'")) continue;
    CHECK(volume == Approx(std::stod(std::string(columns.at(2)))).epsilon(1e-3));
  }
  return count;
}

TEST_CASE("Open CASCADE reads each exported part of the trolley with its volume", "[occt]") {
  if (skipped_without_open_cascade("occt-solids")) return;
  const Scratch folder;
  stepdb_output({"import", folder.path("parts.db"), source_path("samples/trolley.step")});
  CHECK(check_exported_volumes(folder.path("parts.db"), "trolley") == 9);
}

TEST_CASE("Open CASCADE reads each exported part of real assemblies with its volume",
          "[occt][shared][slow]") {
  if (skipped_without_shared() || skipped_without_open_cascade("occt-solids")) return;
  const Scratch folder;
  std::size_t parts = 0;
  for (const std::string& file : import_real_assemblies(folder.path("parts.db"))) {
    parts += check_exported_volumes(folder.path("parts.db"), std::filesystem::path(file).stem());
  }
  CHECK(parts > 70);
}

}  // namespace
}  // namespace stepdb::testing
