#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>

#include "measure/subject.hpp"
#include "pages/assets.hpp"
#include "store/connection.hpp"

// The page about one model, which `report` writes, a bag holds and the site shows. It is made in
// two steps, so that meshing, which takes longest, holds no lock on the repository.

namespace stepdb::pages {

/// A model and the parts that it refers to, in memory.
struct LoadedSubject {
  LoadedSubject(store::Connection& repository, const StoredModel& model, const Progress& progress);

  std::unique_ptr<const mapping::Population> top;
  measure::Subject subject;
};

class ReportDraft {
 public:
  /// Reads all that the page needs from the repository.
  ReportDraft(store::Connection& repository, const StoredModel& model,
              const Progress& progress = {});

  /// With an `address`, the page links to the model's other pages, which lie below that.
  Document finish(const Progress& progress = {}, const std::string& address = "") const;

 private:
  StoredModel model_;
  structure::Assembly assembly_;  ///< As it is stored, with the parts' fingerprints.
  LoadedSubject loaded_;
  std::string verdict_;
  std::map<std::string, std::string> sections_;  ///< By id.
  std::string measures_;                         ///< In canonical form.
  std::set<std::uint64_t> faulty_instances_;
};

/// A small PNG; empty if there is nothing to draw.
std::string thumbnail_of(const measure::Subject& subject);

/// Whether the model is sound, if that is known, and its status.
std::string badges_of(const StoredModel& model);

}  // namespace stepdb::pages
