#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "store/connection.hpp"
#include "structure/join.hpp"

namespace stepdb::store {

/// Notes where a model's file lay, in the caller's transaction. Standard input lay nowhere.
void store_folder(Connection& repository, const StoredModel& model, const std::string& file);
void delete_folder(Connection& repository, const StoredModel& model);

/// Joins models with those that they refer to. A model may stand for a file if it has that file's
/// name, or was imported from a file of that name. Source::key is the model's id.
class Assemblies {
 public:
  using StructureReader = std::function<structure::Structure(const StoredModel&)>;

  /// With no `reader`, each model's stored structure is read, which lacks the parts' bodies.
  explicit Assemblies(Connection& repository, StructureReader reader = {});

  structure::Assembly of(const StoredModel& model);

  /// The one that Part::model stands for.
  const StoredModel& model_of(const structure::Source& source) const;

 private:
  structure::Source source_of(const StoredModel& model) const;
  std::vector<structure::Source> candidates(const structure::Source& referrer,
                                            const structure::FileLink& link) const;
  const structure::Structure& stored_structure(const StoredModel& model);

  Connection& repository_;
  StructureReader reader_;
  std::map<std::int64_t, StoredModel> models_;  ///< This and the next two are by id.
  std::map<std::int64_t, std::string> folders_;
  std::map<std::int64_t, structure::Structure> structures_;
  std::map<std::string, std::vector<std::int64_t>> ids_;  ///< By name, in lower case.
};

}  // namespace stepdb::store
