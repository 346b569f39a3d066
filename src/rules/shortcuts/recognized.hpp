#pragma once

#include <initializer_list>

#include "rules/interpreter/program.hpp"
#include "rules/shortcuts/match.hpp"
#include "rules/shortcuts/shortcut.hpp"

namespace stepdb::rules {

/// A hole, compiled to a function of its arguments.
class Fragment {
 public:
  Fragment(Program& program, const Hole& hole);

  Value operator()(std::initializer_list<Value> arguments) const {
    return code_.run(runtime_, {}, {arguments.begin(), arguments.size()});
  }

 private:
  Runtime& runtime_;
  Code code_;
};

/// A function that has the structure of an outline.
struct Recognized {
  Program& program;
  const express::Algorithm& function;
  Holes holes;

  Fragment fragment(std::string_view hole) const { return {program, holes.find(hole)->second}; }
  /// Null unless the hole is a literal that names a role.
  const graph::Role* role(std::string_view hole) const;
};

// One for each outline, by its name. Null where a hole holds what the shortcut cannot work with.

// holders.cpp
std::unique_ptr<Shortcut> shortcut_for_ancestors(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_lineage(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_holders(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_is_held_in(const Recognized& found);

// acyclicity.cpp
std::unique_ptr<Shortcut> shortcut_for_relations_end(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_chain_avoids(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_leads_to(const Recognized& found);

// placements.cpp
std::unique_ptr<Shortcut> shortcut_for_placements_end(const Recognized& found);
std::unique_ptr<Shortcut> shortcut_for_levels_avoid(const Recognized& found);

/// trail.cpp, which needs no outline. Null if the function keeps no such trail.
std::unique_ptr<Shortcut> shortcut_for_trail(Program& program, const express::Algorithm& function);

}  // namespace stepdb::rules
