#pragma once

#include "store/connection.hpp"

namespace stepdb::archive {

/// Makes a file whose SQLite structures are damaged fit to be written to again. It cuts out what
/// SQLite cannot read, if that can be made anew, and has SQLite copy the rest to fresh pages. A
/// table is cut out only if every original and every schema is intact. This takes several
/// transactions, so it must not be called inside one; what it cuts out is then reported as missing.
void salvage(store::Connection& repository);

}  // namespace stepdb::archive
