#pragma once

#include <cstddef>
#include <string>

namespace stepdb {

/// The bytes at an http or https address; throws if there are more than `limit`. This is the only
/// code that uses the network.
std::string download(const std::string& address, std::size_t limit);

}  // namespace stepdb
