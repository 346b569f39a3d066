#pragma once

#include <string>

#include "store/repository.hpp"

namespace stepdb::product {

/// One HTML page about a model, which needs no other file. It shows what the repository holds, and
/// neither validates nor verifies.
std::string html_report(store::Repository& repository, const store::Model& model);

}  // namespace stepdb::product
