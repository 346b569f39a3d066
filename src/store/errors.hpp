#pragma once

#include <exception>
#include <string>

#include "base/diagnostic.hpp"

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
Error moved_meanwhile();

}  // namespace stepdb::store
