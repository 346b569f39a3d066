#include <unistd.h>

#include <filesystem>
#include <optional>

#include "base/text.hpp"
#include "fuzz.hpp"
#include "rules/validation/validate.hpp"
#include "store/reading/export.hpp"
#include "store/writing/import.hpp"

// An input is an EXPRESS schema and then a Part 21 file, so that both are varied; a file alone is
// read under the built-in core. Whatever imports also validates, exports and is removed, and none
// of those may throw.

namespace stepdb::fuzz {
namespace {

/// A repository in the temporary folder that goes with this object.
class ScratchRepository {
 public:
  explicit ScratchRepository(const std::string& name)
      : path_(std::filesystem::temp_directory_path() / (name + std::to_string(getpid()) + ".db")) {
    std::filesystem::remove(path_);
    repository_.emplace(path_.string(), store::Access::create);
  }
  ~ScratchRepository() {
    repository_.reset();
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  store::Connection& get() { return *repository_; }

 private:
  std::filesystem::path path_;
  std::optional<store::Connection> repository_;
};

void exercise(store::Connection& repository, schemas::SchemaFinder& finder, const Input& input) {
  store::Imported imported;
  try {
    imported = store::import_model(repository, input, finder);
  } catch (const Error& error) {
    require(error.failure() == Failure::refused, "bad input is refused", error.what());
    return;
  }
  if (!imported.is_new) return;
  const StoredModel& model = imported.model;
  rules::store_report(repository, model,
                      rules::validate(repository, model, {.max_steps = 20'000, .threads = 1}));
  std::string text;
  store::export_model(repository, model, [&](std::string_view piece) { text += piece; });
  const auto count = part21::survey(Input::from_memory("export", text), {}).instance_count;
  require(count == model.instances, "the export has every instance", text);
  store::remove_model(repository, model);
}

void import_under_core(const Input& input) {
  static ScratchRepository repository("stepdb-fuzz-core");
  static schemas::SchemaFinder finder({});
  // One model stays, so that the core's views are made only once.
  static const store::Imported lasting = store::import_model(
      repository.get(), Input::from_memory("lasting", "ISO-10303-21;DATA;ENDSEC;END-ISO-10303-21;"),
      finder);
  exercise(repository.get(), finder, input);
}

void import_and_validate(const std::string& bytes) {
  const std::size_t start = std::min(bytes.find("ISO-10303-21"), bytes.size());
  const Input input = Input::from_memory("fuzz", bytes.substr(start));
  std::vector<express::Source> sources = {{"fuzz.exp", well_formed(bytes.substr(0, start))}};
  if (start == 0) return import_under_core(input);
  const auto schema = express::compile(sources, {.depth = express::Depth::declarations}).schema;
  if (!schema) return;
  try {
    const part21::Header header = part21::survey(input, {}).header;
    if (header.schemas.size() != 1 || !equal_ignoring_case(header.schemas[0], schema->name()))
      return;
  } catch (const Error&) {
    return;  // The other fuzzers look at these, far more quickly.
  }
  ScratchRepository repository("stepdb-fuzz");
  schemas::SchemaFinder finder({.kept = {{schema->name(), [&] { return sources; }}}});
  exercise(repository.get(), finder, input);
}

}  // namespace
}  // namespace stepdb::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  stepdb::fuzz::import_and_validate(stepdb::fuzz::bytes_of(data, size));
  return 0;
}
