#pragma once

#include <exception>
#include <string>

#include "base/diagnostic.hpp"

namespace stepdb::store {

/// What any exception means to the user: SQLite's are sorted into damage, bad SQL and failures of
/// the machine.
Error as_error(const std::exception& exception);

/// The error for stored content that cannot be what was written.
Error damage(const std::string& what);

}  // namespace stepdb::store
