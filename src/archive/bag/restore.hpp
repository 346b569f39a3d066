#pragma once

#include <cstdint>

#include "archive/bag/bagged_model.hpp"

namespace stepdb::archive {

/// Brings a bag's models into a repository, with their seals, in one transaction. A new model keeps
/// its name and, if that is free, its version; one that is replaced keeps its place. Refuses to put
/// a model in the place of one with another seal.
RestoreResult restore(store::Connection& repository, ProductBag& bag,
                      const Progress& progress = {});

}  // namespace stepdb::archive
