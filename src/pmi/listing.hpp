#pragma once

#include "pmi/pmi.hpp"
#include "stepdb/pmi.hpp"

// PMI as the plain data of the public interface.

namespace stepdb::pmi {

struct Listing {
  PmiList list;
  /// For each of the list's elements, its own instance and then the others that it is made of.
  std::vector<std::vector<mapping::Index>> instances;
};

Listing listing_of(const mapping::Population& population, const structure::Structure& structure);

}  // namespace stepdb::pmi
