#pragma once

#include "part21/envelope.hpp"
#include "part21/reader.hpp"
#include "store/connection.hpp"

// What is kept of a file besides its instances and its bytes.

namespace stepdb::store {

/// Writes the header's fields to step_model, and the rest to step_envelope.
void store_envelope(Connection& repository, const StoredModel& model, const part21::Header& header,
                    const part21::Envelope& envelope, const part21::ReadOptions& options);

part21::Envelope load_envelope(Connection& repository, const StoredModel& model);
part21::Header load_header(Connection& repository, const StoredModel& model);

/// The options under which a model's original reads as it did when it was imported.
part21::ReadOptions reading_options_of(Connection& repository, const StoredModel& model);

}  // namespace stepdb::store
