#include "store/derived/assemblies.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "base/text.hpp"
#include "stepdb/files.hpp"
#include "store/derived/structure_rows.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/sources/origins.hpp"
#include "store/writing/import.hpp"

namespace stepdb::store {

Assemblies::Assemblies(Connection& repository, StructureReader reader)
    : repository_(repository), reader_(std::move(reader)) {
  for (const StoredModel& model : repository.models()) {
    models_[model.id] = model;
    ids_[model.sha256] = model.id;
  }
  std::map<std::int64_t, Origin> origins = load_origins(repository);
  for (const auto& [id, model] : models_) {
    const Origin& origin = origins[id];
    folders_[id] = origin.folder;
    for (const KnownFile& known : origin.known_files) {
      const std::filesystem::path path(known.path);
      if (!ids_.contains(known.sha256)) continue;
      latest_folders_[ids_[known.sha256]] = path.parent_path().string();
      places_[to_lower(model_name_for(known.path))].push_back(
          {ids_[known.sha256], path.parent_path().string(), path.filename().string()});
    }
    for (const std::string& name :
         std::set{to_lower(model.name), to_lower(model_name_for(model.source_name))})
      places_[name].push_back({id, origin.folder, model.source_name});
  }
}

const StoredModel& Assemblies::model_of(const structure::Source& source) const {
  return models_.at(source.key);
}

structure::Source Assemblies::source_of(const StoredModel& model) const {
  const auto folder = folders_.find(model.id);
  return {model.id, model.label(), folder == folders_.end() ? "" : folder->second};
}

std::vector<structure::Source> Assemblies::candidates(const structure::Source& referrer,
                                                      const structure::FileLink& link) const {
  // A file may be named without an extension.
  const std::string file = file_name_of(link);
  const std::string name = has_model_extension(file) ? model_name_for(file) : file;
  const auto named = places_.find(to_lower(name));
  if (named == places_.end()) return {};

  std::vector<Place> places(named->second.rbegin(), named->second.rend());
  std::stable_partition(places.begin(), places.end(), [&](const Place& place) {
    return models_.at(place.model).name == name || place.file == file;
  });
  std::vector<structure::Source> sources;
  for (const Place& place : places) {
    // door.step, which refers to door.stp, does not mean itself.
    if (place.model != referrer.key || name == file || equal_ignoring_case(place.file, file))
      sources.push_back({place.model, models_.at(place.model).label(), place.folder});
  }
  return sources;
}

/// Where two seals settle one model's links, the one nearer to the top holds.
void Assemblies::bind(const StoredModel& model, const std::vector<BoundPart>& parts) {
  std::map<std::string, Bindings> bindings = {{model.sha256, {}}};
  for (const BoundPart& part : parts) {
    bindings[part.referrer_sha256][{part.stub, part.reference}] = part.original_sha256;
    bindings.try_emplace(part.original_sha256);
  }
  bindings_.merge(bindings);
}

std::optional<std::vector<structure::Source>> Assemblies::bound(const structure::Source& referrer,
                                                                const structure::FileLink& link,
                                                                std::uint64_t stub) {
  const StoredModel& model = model_of(referrer);
  // A sealed sub-assembly that was delivered again in a zip file goes with the parts beside it.
  if (!bindings_.contains(model.sha256) && referrer.folder == source_of(model).folder) {
    if (const auto parts = load_bound_parts(repository_, model)) bind(model, *parts);
  }
  const auto bindings = bindings_.find(model.sha256);
  if (bindings == bindings_.end()) return std::nullopt;
  const auto target = bindings->second.find({stub, path_of(link)});
  if (target == bindings->second.end() || !ids_.contains(target->second))
    return std::vector<structure::Source>();
  return std::vector{source_of(models_.at(ids_[target->second]))};
}

const structure::Structure& Assemblies::stored_structure(const StoredModel& model) {
  if (!structures_.contains(model.id)) structures_[model.id] = load_structure(repository_, model);
  return structures_[model.id];
}

structure::Assembly Assemblies::of(const StoredModel& model, const std::vector<BoundPart>* parts) {
  models_.try_emplace(model.id, model);
  bindings_.clear();
  if (const auto sealed = load_bound_parts(repository_, model); sealed || parts != nullptr)
    bind(model, sealed ? *sealed : *parts);
  // A delivery may change the parts, and leave the file that refers to them as it was.
  structure::Source top = source_of(model);
  if (latest_folders_.contains(model.id)) top.folder = latest_folders_[model.id];
  return structure::join(top, {.candidates = std::bind_front(&Assemblies::candidates, this),
                               .read =
                                   [this](const structure::Source& source) {
                                     return reader_ ? reader_(model_of(source))
                                                    : stored_structure(model_of(source));
                                   },
                               .bound = std::bind_front(&Assemblies::bound, this)});
}

}  // namespace stepdb::store
