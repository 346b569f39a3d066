#pragma once

#include <cstddef>
#include <string>

#include "graph/neighbours.hpp"
#include "stepdb/references.hpp"

namespace stepdb::graph {

/// An instance's neighbourhood in Graphviz's DOT language. Arrows lead from user to used.
std::string draw_neighbourhood(store::InstanceReader& reader, Index centre,
                               const PictureOptions& options);

/// Lays out DOT as SVG with Graphviz's program `dot`; throws if that is missing or fails.
std::string render_svg(const std::string& dot);

}  // namespace stepdb::graph
