#pragma once

#include <string>

#include "store/connection.hpp"

namespace stepdb::product {

/// One HTML page about a model, which needs no other file. It shows what the repository holds, and
/// neither validates nor verifies.
std::string html_report(store::Connection& repository, const StoredModel& model);

}  // namespace stepdb::product
