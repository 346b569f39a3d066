#pragma once

#include <TopoDS_Shape.hxx>

#include "shape/occt/workpiece.hpp"

namespace stepdb::shape::occt {

/// A face as Open CASCADE integrates it: with curves in the surface's parameters, seams, and edges
/// at poles, none of which a file need have. Adding them may split it, so the result can hold
/// several faces. It shares nothing with its neighbours, and the checks never look at it.
TopoDS_Shape trimmed_face(Workpiece& work, const Face& face);

}  // namespace stepdb::shape::occt
