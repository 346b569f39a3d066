#include "store/derived/assemblies.hpp"

#include <algorithm>
#include <filesystem>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "stepdb/files.hpp"
#include "store/derived/structure_rows.hpp"
#include "store/sql.hpp"
#include "store/writing/import.hpp"

namespace stepdb::store {

void store_folder(Connection& repository, const StoredModel& model, const std::string& file) {
  std::error_code error;
  const std::filesystem::path path = std::filesystem::absolute(file, error);
  if (error || !std::filesystem::is_regular_file(path, error)) return;
  prepare(repository.database(), "INSERT OR REPLACE INTO step_folder VALUES (?, ?)", model.id,
          decode_phrase(path.lexically_normal().parent_path().string()).text)
      .exec();
}

void delete_folder(Connection& repository, const StoredModel& model) {
  prepare(repository.database(), "DELETE FROM step_folder WHERE model = ?", model.id).exec();
}

Assemblies::Assemblies(Connection& repository, StructureReader reader)
    : repository_(repository), reader_(std::move(reader)) {
  for (const StoredModel& model : repository.models()) {
    models_[model.id] = model;
    const std::string name = to_lower(model.name);
    const std::string name_of_file = to_lower(model_name_for(model.source_name));
    ids_[name].push_back(model.id);
    if (name_of_file != name) ids_[name_of_file].push_back(model.id);
  }
  if (!has_derived_tables(repository)) return;
  for (SQLite::Statement rows(repository.database(), "SELECT model, folder FROM main.step_folder");
       rows.executeStep();) {
    folders_[rows.getColumn(0).getInt64()] = rows.getColumn(1).getString();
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
  const auto named = ids_.find(to_lower(name));
  if (named == ids_.end()) return {};

  std::vector<std::int64_t> ids(named->second.rbegin(), named->second.rend());
  std::stable_partition(ids.begin(), ids.end(), [&](std::int64_t id) {
    return models_.at(id).name == name || models_.at(id).source_name == file;
  });
  std::vector<structure::Source> sources;
  for (const std::int64_t id : ids) {
    const StoredModel& model = models_.at(id);
    // door.step, which refers to door.stp, does not mean itself.
    if (id != referrer.key || name == file || equal_ignoring_case(model.source_name, file))
      sources.push_back(source_of(model));
  }
  return sources;
}

const structure::Structure& Assemblies::stored_structure(const StoredModel& model) {
  if (!structures_.contains(model.id)) structures_[model.id] = load_structure(repository_, model);
  return structures_[model.id];
}

structure::Assembly Assemblies::of(const StoredModel& model) {
  models_.try_emplace(model.id, model);
  return structure::join(
      source_of(model),
      structure::Sources{
          [this](const auto& referrer, const auto& link) { return candidates(referrer, link); },
          [this](const structure::Source& source) {
            return reader_ ? reader_(model_of(source)) : stored_structure(model_of(source));
          }});
}

}  // namespace stepdb::store
