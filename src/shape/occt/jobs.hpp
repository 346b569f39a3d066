#pragma once

#include "shape/occt/workpiece.hpp"

// Each fills in its share of the workpiece's answer.

namespace stepdb::shape::occt {

void check(Workpiece& work, const std::vector<Place>& enclosing_shells);
void measure(Workpiece& work, const std::vector<space::Transform>& placements);
void mesh(Workpiece& work, const Fineness& fineness);
void draw(Workpiece& work, const std::vector<Place>& curves, const Fineness& fineness);

/// Nothing if a face is refused, which the answer then says.
std::optional<Mass> mass_of(Workpiece& work, const Shell& shell);

}  // namespace stepdb::shape::occt
