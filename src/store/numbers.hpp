#pragma once

#include <cstdint>
#include <vector>

#include "part21/number_index.hpp"
#include "store/repository.hpp"

namespace stepdb::store {

/// The file's number for each of a model's instances, by index.
std::vector<std::uint64_t> load_numbers(Repository& repository, const Model& model);

/// The other way round. It also knows the numbers that the REFERENCE section declares.
part21::NumberIndex load_number_index(Repository& repository, const Model& model);

}  // namespace stepdb::store
