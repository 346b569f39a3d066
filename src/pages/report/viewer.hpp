#pragma once

#include <set>
#include <string>

#include "measure/subject.hpp"

// The picture of a report, and the data from which assets/viewer.js makes a 3D view of it.

namespace stepdb::pages {

/// What a row of a table names, so that choosing the row can light it: a part, by its model's place
/// in the assembly and the number of its definition; or an instance of the first model.
std::string part_key(std::size_t model, std::uint64_t number);
std::string instance_key(std::uint64_t number);

struct Viewer {
  std::string html;     ///< Empty if there is nothing to draw.
  std::string remarks;  ///< HTML on what is not drawn.
};

/// `stored` is the subject's assembly with its parts' fingerprints. `instances` are those that rows
/// name, besides the PMI.
Viewer viewer_of(const measure::Subject& subject, const structure::Assembly& stored,
                 const std::set<std::uint64_t>& instances, const Progress& progress);

}  // namespace stepdb::pages
