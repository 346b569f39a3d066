#pragma once

#include "structure/structure.hpp"

namespace stepdb::structure {

/// Fills in Part::occurrences, `top_down` and `cycle` from the occurrences and the roots. An
/// assembly of the first model that no root leads to, as happens on a cycle, becomes a root.
void put_in_order(Structure& structure);

}  // namespace stepdb::structure
