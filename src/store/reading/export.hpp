#pragma once

#include <span>
#include <vector>

#include "base/io/input.hpp"
#include "part21/envelope.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// Writes a model as Part 21, rebuilt from the tables. It streams. A signature holds for the
/// original's bytes only, so it is left out. Returns the warnings: one, if there was a signature.
std::vector<Diagnostic> export_model(Connection& repository, const StoredModel& model,
                                     const ByteSink& sink, const Progress& progress = {});

/// The envelope of a file with some of a model's instances, given in file order. They make one DATA
/// section, unless sections have schemas of their own. Anchors and signatures speak of the whole
/// file, so they are left out, with the same warning.
part21::Envelope envelope_for(Connection& repository, const StoredModel& model,
                              std::span<const part21::Index> indexes,
                              std::vector<Diagnostic>& warnings);

/// Writes those instances in that envelope, and returns the warnings.
std::vector<Diagnostic> export_instances(Connection& repository, const StoredModel& model,
                                         std::span<const part21::Index> indexes,
                                         const ByteSink& sink);

}  // namespace stepdb::store
