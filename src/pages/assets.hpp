#pragma once

#include <string_view>

namespace stepdb::pages {

/// three.js with its orbit controls, as the build found them on the system.
std::string_view viewer_library();

}  // namespace stepdb::pages
