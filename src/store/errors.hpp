#pragma once

#include <exception>
#include <string>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb::store {

/// What any exception means to the user: SQLite's are sorted into damage, refusals and failures of
/// the machine.
Error as_error(const std::exception& exception);

/// The error for stored content that cannot be what was written.
Error damage(const std::string& what);
bool is_damage(const Error& error);
/// An error's message, without the words that damage() puts around every cause.
std::string cause_of(const Error& error);

Error not_a_repository(const std::string& path, std::string_view reason);
/// The same, for a file that is no SQLite database at all.
Error no_database(const std::string& path);
bool is_no_database(const Error& error);

/// `purpose` is "a table" or "a view".
Error name_taken(const std::string& name, std::string_view purpose);
Error moved_meanwhile();

}  // namespace stepdb::store
