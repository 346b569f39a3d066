#pragma once

#include <vector>

#include "stepdb/archive.hpp"
#include "store/derived/assemblies.hpp"

// The files that an assembly is made of, as a seal has to know them.

namespace stepdb::archive {

struct Member {
  StoredModel model;
  std::vector<BoundPart> parts;  ///< All that it reaches, without the hashes of their seals.
};

/// The models of a join, each after its parts as far as rings allow. The top is the last.
std::vector<Member> members_of(const store::Assemblies& assemblies,
                               const structure::Assembly& assembly);

/// An error for each part that is defined in a file which `parts` lack. It names nothing that
/// belongs to one repository.
std::vector<Finding> missing_file_findings(store::Assemblies& assemblies, const StoredModel& model,
                                           const std::vector<BoundPart>& parts);

/// The links of a model's own file for which `parts` have no model: drawings, native files and
/// such, or parts that are missing.
std::vector<structure::FileLink> unbound_links(store::Connection& repository,
                                               const StoredModel& model,
                                               const std::vector<BoundPart>& parts);

}  // namespace stepdb::archive
