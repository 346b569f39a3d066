#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "mapping/node.hpp"
#include "stepdb/archive.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"
#include "structure/join.hpp"

namespace stepdb::measure {

/// A model, joined with those that it refers to. All of them are in memory.
struct Subject {
  structure::Assembly assembly;
  /// By Part::model. The first is the caller's, which must outlive this.
  std::vector<std::shared_ptr<const mapping::Population>> populations;
  std::vector<Diagnostic> warnings;  ///< On files that could not be read.

  mapping::Node node(std::size_t model, mapping::Index index) const {
    return {*populations[model], index};
  }
  /// `text` about a model, after that model's label unless it is the first.
  std::string in_model(std::size_t model, const std::string& text) const;
  /// The same for a problem's message.
  std::string text_of(const structure::Problem& problem) const;
};

/// Joins a model with the other files that are at hand.
using SubjectFinder = std::function<Subject(const mapping::Population& top)>;

/// With no other file.
Subject subject_alone(const mapping::Population& top);

/// With the models of a repository, chosen as for a parts list, or as a seal with `parts` would.
Subject subject_in(store::Connection& repository, const StoredModel& model,
                   const mapping::Population& top, const Progress& progress = {},
                   const std::vector<BoundPart>* parts = nullptr);

/// With the files that lie where the one at `path` says, or else beside it. `read` may refuse one.
Subject subject_beside(const std::string& path, const mapping::Population& top,
                       const std::function<mapping::Population(const std::string& path)>& read);

}  // namespace stepdb::measure
