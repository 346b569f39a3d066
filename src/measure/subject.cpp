#include "measure/subject.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "base/text.hpp"
#include "stepdb/files.hpp"
#include "store/derived/assemblies.hpp"
#include "store/reading/load.hpp"
#include "store/snapshot.hpp"

namespace stepdb::measure {
namespace {

namespace fs = std::filesystem;
using mapping::Population;
using structure::Source;

/// The populations that a join has asked for, by Source::key.
class Shelf {
 public:
  Shelf(std::int64_t key, const Population& top) {
    populations_[key] = {std::shared_ptr<void>(), &top};
  }

  structure::Structure structure_of(std::int64_t key, const std::function<Population()>& load) {
    std::shared_ptr<const Population>& population = populations_[key];
    if (!population) population = std::make_shared<const Population>(load());
    return structure::structure_of(*population);
  }

  Subject subject_of(structure::Assembly assembly) {
    Subject subject{std::move(assembly)};
    for (const Source& source : subject.assembly.sources)
      subject.populations.push_back(populations_.at(source.key));
    return subject;
  }

 private:
  std::map<std::int64_t, std::shared_ptr<const Population>> populations_;
};

/// Finds models on the disk. Source::key is a place in `paths`.
class Neighbours {
 public:
  Source source_at(const fs::path& path) {
    const auto [known, is_new] = keys_.try_emplace(path, std::ssize(paths));
    if (is_new) paths.push_back(path);
    return {known->second, well_formed(path.filename().string()), path.parent_path().string()};
  }

  /// An absolute path is that of the exporter's machine, so only its last step is followed.
  std::vector<Source> candidates(const Source& referrer, const structure::FileLink& link) {
    const std::string name = file_name_of(link);
    if (!has_model_extension(name)) return {};
    for (const fs::path& folder : {fs::path(folder_of(link)), fs::path()}) {
      if (folder.is_absolute()) continue;
      if (const auto path = find(referrer.folder / folder, name)) return {source_at(*path)};
    }
    return {};
  }

  std::vector<fs::path> paths;

 private:
  /// Files that came from Windows may differ in letter case.
  std::optional<fs::path> find(const fs::path& given, const std::string& name) {
    std::error_code error;
    const fs::path folder = fs::canonical(given, error);
    if (error) return std::nullopt;
    if (fs::is_regular_file(folder / name, error)) return folder / name;
    const auto [listing, is_new] = listings_.try_emplace(folder);
    if (is_new) {
      for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
           entry.increment(error)) {
        if (std::error_code broken_link; entry->is_regular_file(broken_link))
          listing->second.emplace(to_lower(entry->path().filename().string()), entry->path());
      }
    }
    const auto found = listing->second.find(to_lower(name));
    return found == listing->second.end() ? std::nullopt : std::optional(found->second);
  }

  std::map<fs::path, std::int64_t> keys_;
  std::map<fs::path, std::map<std::string, fs::path>> listings_;  ///< By names in lower case.
};

}  // namespace

std::string Subject::in_model(std::size_t model, const std::string& text) const {
  return model == 0 ? text : fmt::format("{}: {}", assembly.sources[model].label, text);
}

std::string Subject::text_of(const structure::Problem& problem) const {
  const std::string label = assembly.sources.front().label + ": ";
  return problem.message.substr(problem.message.starts_with(label) ? label.size() : 0);
}

Subject subject_alone(const Population& top) {
  const structure::Sources none = {[](const auto&, const auto&) { return std::vector<Source>(); },
                                   [&](const Source&) { return structure::structure_of(top); }};
  return Shelf(0, top).subject_of(structure::join({0, "the model"}, none));
}

Subject subject_in(store::Connection& repository, const StoredModel& model, const Population& top,
                   const Progress& progress, const std::vector<BoundPart>* parts) {
  const store::Snapshot one_state(repository);
  Shelf shelf(model.id, top);
  const auto read = [&](const StoredModel& each) {
    return shelf.structure_of(each.id, [&] {
      return store::load_population(repository, each, express::Depth::declarations, progress);
    });
  };
  return shelf.subject_of(store::Assemblies(repository, read).of(model, parts));
}

Subject subject_beside(const std::string& path, const Population& top,
                       const std::function<Population(const std::string& path)>& read) {
  std::error_code error;
  const fs::path folder = fs::canonical(fs::absolute(path, error).parent_path(), error);
  // Standard input lies nowhere.
  if (error || !fs::is_regular_file(path, error)) return subject_alone(top);
  Neighbours neighbours;
  const Source source = neighbours.source_at(folder / fs::path(path).filename());
  Shelf shelf(source.key, top);
  std::vector<Diagnostic> refusals;
  const structure::Sources sources = {
      [&](const auto& referrer, const auto& link) { return neighbours.candidates(referrer, link); },
      [&](const Source& each) {
        try {
          return shelf.structure_of(each.key, [&] { return read(neighbours.paths[each.key]); });
        } catch (const Error& refusal) {
          if (refusal.diagnostic().code == codes::cancelled) throw;
          refusals.emplace_back(refusal.diagnostic()).severity = Severity::warning;
          return structure::Structure();
        }
      }};
  Subject subject = shelf.subject_of(structure::join(source, sources));
  subject.warnings = std::move(refusals);
  return subject;
}

}  // namespace stepdb::measure
