#pragma once

#include <vector>

#include "product/assembly.hpp"

namespace stepdb::product {

/// The parts of a model and of all the models that it refers to, joined into one graph.
struct Structure {
  std::vector<Part> parts;
  std::size_t own_parts = 0;  ///< The first so many are the model's own.
  std::vector<std::size_t> roots;
};

Structure read_structure(store::Connection& repository, const StoredModel& model);

}  // namespace stepdb::product
