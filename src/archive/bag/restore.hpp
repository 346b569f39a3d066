#pragma once

#include <cstdint>

#include "archive/bag/bagged_model.hpp"

namespace stepdb::archive {

struct Restored {
  enum class How : std::uint8_t {
    added,
    replaced,   ///< The repository had its original, but damaged or without the seal.
    unchanged,  ///< The repository had all that the bag has.
  };

  store::StoredModel model;
  How how = How::added;
};

/// Brings a bag's model into a repository, with its seal, in one transaction. A new model keeps its
/// name and, if that is free, its version; one that is replaced keeps its place. Refuses to put a
/// model in the place of one with another seal.
Restored restore(store::Connection& repository, const BaggedModel& bagged,
                 const Progress& progress = {});

}  // namespace stepdb::archive
