#pragma once

#include "product/export/merger.hpp"

namespace stepdb::product {

/// An assembly places the shape of a stub, which holds only the placements to take it by. Other
/// programs find a component only if it is the part's own shape that is placed. So for each of the
/// pieces' ties this moves the placements into that shape, and leaves the stub's out. A tie stays
/// where the move would change what the placements mean.
void replace_stub_shapes(std::deque<Piece>& pieces);

}  // namespace stepdb::product
