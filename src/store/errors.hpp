#pragma once

#include <exception>

#include "base/diagnostic.hpp"

namespace stepdb::store {

/// What any exception means to the user: SQLite's are sorted into damage, bad SQL and failures of
/// the machine.
Error as_error(const std::exception& exception);

}  // namespace stepdb::store
