#pragma once

#include <string>

#include "base/io/input.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

// A model's instances as the tables hold them, in a form that depends neither on the repository's
// keys nor on how any program spells numbers and strings. Seals hold its hash, so it never changes;
// docs/format.md defines it.

namespace stepdb::archive {

void write_canonical(store::Connection& repository, const StoredModel& model, const ByteSink& sink,
                     const Progress& progress = {});

std::string tables_sha256(store::Connection& repository, const StoredModel& model,
                          const Progress& progress = {});

}  // namespace stepdb::archive
