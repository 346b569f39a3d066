#pragma once

#include <TopoDS_Shape.hxx>

#include "shape/occt/workpiece.hpp"

namespace stepdb::shape::occt {

/// The tight box of the vertices and edges, once they are placed.
space::Box box_of_edges(const Workpiece& work, const space::Transform& placement);

/// Widens each placement's box by what a trimmed face bulges beyond it.
void add_bulges(const TopoDS_Shape& face, const std::vector<space::Transform>& placements,
                std::vector<space::Box>& boxes);

}  // namespace stepdb::shape::occt
