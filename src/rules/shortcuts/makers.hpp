#pragma once

#include "graph/functions/search.hpp"
#include "rules/interpreter/program.hpp"
#include "rules/shortcuts/shortcut.hpp"

// A shortcut for each kind of search. Each gives null if the function's declarations do not tell
// it enough. None keeps a term of the search.

namespace stepdb::rules {

struct Recognized {
  Program& program;
  const express::Algorithm& function;

  /// The entity that a parameter, or each of its elements, is declared as; null if there is none.
  const express::Entity* entity_of(std::size_t parameter) const {
    const express::Type& type = express::underlying(*function.parameters[parameter]->type);
    return (type.element != nullptr ? express::underlying(*type.element) : type).entity;
  }
};

// holders.cpp
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found,
                                       const graph::AncestorSearch& search);
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::HolderSearch& search);
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::HolderTest& search);

// Each in the file of its search's name.
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::SetConversion& search);
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::TrailSearch& search);
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::GoalSearch& search);
std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::LevelSearch& search);

/// without_trail.cpp, for a function that is none of those. Null if it keeps no trail.
std::unique_ptr<Shortcut> shortcut_without_trail(const Recognized& found);

}  // namespace stepdb::rules
