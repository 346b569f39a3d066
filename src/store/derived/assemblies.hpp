#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "stepdb/archive.hpp"
#include "store/connection.hpp"
#include "structure/join.hpp"

namespace stepdb::store {

/// Joins models with those that they refer to. A model may stand for a file if it has that file's
/// name, or was imported from a file of that name. A seal that was made with parts
/// leaves no such choice. Source::key is the model's id.
class Assemblies {
 public:
  using StructureReader = std::function<structure::Structure(const StoredModel&)>;

  /// With no `reader`, each model's stored structure is read, which lacks the parts' bodies.
  explicit Assemblies(Connection& repository, StructureReader reader = {});

  /// With `parts`, as if the model were sealed with those, unless it is with others.
  structure::Assembly of(const StoredModel& model, const std::vector<BoundPart>* parts = nullptr);

  /// The one that Part::model stands for.
  const StoredModel& model_of(const structure::Source& source) const;
  const StoredModel& model_of(std::int64_t key) const { return models_.at(key); }

 private:
  /// A file from which a model came.
  struct Place {
    std::int64_t model = 0;
    std::string folder;
    std::string file;
  };
  /// By a stub's number and a path, the SHA-256 of the original that is meant.
  using Bindings = std::map<std::pair<std::uint64_t, std::string>, std::string>;

  void bind(const StoredModel& model, const std::vector<BoundPart>& parts);
  std::optional<std::vector<structure::Source>> bound(const structure::Source& referrer,
                                                      const structure::FileLink& link,
                                                      std::uint64_t stub);
  structure::Source source_of(const StoredModel& model) const;
  std::vector<structure::Source> candidates(const structure::Source& referrer,
                                            const structure::FileLink& link) const;
  const structure::Structure& stored_structure(const StoredModel& model);

  Connection& repository_;
  StructureReader reader_;
  std::map<std::int64_t, StoredModel> models_;  ///< This and the next three are by id.
  std::map<std::int64_t, std::string> folders_;
  std::map<std::int64_t, std::string> latest_folders_;  ///< Of those that came again in a zip file.
  std::map<std::int64_t, structure::Structure> structures_;
  std::map<std::string, std::int64_t> ids_;           ///< By SHA-256.
  std::map<std::string, std::vector<Place>> places_;  ///< By name in lower case; the oldest first.
  std::map<std::string, Bindings> bindings_;  ///< By the referrer's SHA-256, for the current join.
};

}  // namespace stepdb::store
