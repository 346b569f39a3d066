#pragma once

#include <optional>

#include "cli/command.hpp"

namespace stepdb::cli {

/// What --key, --cert and --passphrase-file say; nothing if there is no key. No option takes the
/// passphrase itself, since any user of the machine can read a command's arguments.
std::optional<Signer> signer_of(const Arguments& arguments);

}  // namespace stepdb::cli
