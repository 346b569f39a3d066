#pragma once

#include <cstddef>
#include <string>

#include "graph/neighbours.hpp"

namespace stepdb::graph {

struct PictureOptions {
  /// How many references away from the centre, in either direction, an instance may be.
  std::size_t depth = 2;
  /// How many neighbours an instance shows in one role, before one box counts the rest. With 0,
  /// nothing is left out.
  std::size_t limit = 6;
};

/// An instance's neighbourhood in Graphviz's DOT language. Arrows lead from user to used.
std::string draw_neighbourhood(store::InstanceReader& reader, Index centre,
                               const PictureOptions& options);

/// Lays out DOT as SVG with Graphviz's program `dot`; throws if that is missing or fails.
std::string render_svg(const std::string& dot);

}  // namespace stepdb::graph
