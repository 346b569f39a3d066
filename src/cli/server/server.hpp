#pragma once

#include <functional>

#include "stepdb/site.hpp"

namespace stepdb::cli {

/// Puts a site on the loopback interface, until Ctrl-C or SIGTERM ends the program. `on_listening`
/// hears the port, which the system chooses if `port` is 0.
void serve(const Site& site, int port, const std::function<void(int)>& on_listening);

}  // namespace stepdb::cli
