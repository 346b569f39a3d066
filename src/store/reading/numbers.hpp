#pragma once

#include <cstdint>
#include <vector>

#include "part21/envelope.hpp"
#include "part21/number_index.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// The file's number for each of a model's instances, by index.
std::vector<std::uint64_t> load_numbers(Connection& repository, const StoredModel& model);

/// The other way round. It also knows the numbers that the REFERENCE section declares.
part21::NumberIndex load_number_index(Connection& repository, const StoredModel& model);

/// Adds the numbers that an envelope's REFERENCE section declares.
void add_external_numbers(part21::NumberIndex& index, const part21::Envelope& envelope);

}  // namespace stepdb::store
