#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The questions about a model's references, and their answers. A role is "entity.attribute" or
// "SCHEMA.ENTITY.ATTRIBUTE", and covers the subtypes of its entity.

namespace stepdb {

enum class Direction : std::uint8_t {
  uses,   ///< From an instance to those that it refers to.
  users,  ///< To those that refer to it, as EXPRESS's USEDIN.
};

/// An instance as a user knows it.
struct NamedInstance {
  std::uint64_t number = 0;
  std::string type;  ///< Empty for a number that the file does not define.
};

struct ReferencesQuestion {
  Direction direction = Direction::uses;
  std::vector<std::string> roles;  ///< Those to follow; none for all.
  bool is_transitive = false;
};

struct ReachedInstance {
  NamedInstance instance;
  std::string role;           ///< Of the reference between it and `through`.
  std::uint32_t depth = 1;    ///< The length of the shortest chain to it.
  std::uint64_t through = 0;  ///< The instance before it on that chain.
};

/// One reference of a path or a cycle, and the instance that it arrives at.
struct ChainStep {
  NamedInstance instance;
  std::string role;
  /// `uses` if the instance before uses this one; `users` if it is used in this one.
  Direction direction = Direction::uses;
};

struct Chain {
  NamedInstance start;
  std::vector<ChainStep> steps;
};

struct PathQuestion {
  bool is_directed = false;          ///< Follow references only from user to used.
  std::vector<std::string> avoided;  ///< Entities to pass through no instance of.
};

struct CyclesQuestion {
  std::vector<std::string> relations;  ///< To check besides the schema's: "ENTITY:FROM:TO".
  bool lists_intended = false;
};

enum class CycleKind : std::uint8_t {
  reference,     ///< Instances that are defined in terms of themselves.
  relationship,  ///< Relationship instances lead back to where they began.
  intended,      ///< References that the schema means to form a cycle: no fault.
};

std::string_view name_of(CycleKind kind);

struct NamedCycle {
  CycleKind kind = CycleKind::reference;
  Chain chain;                           ///< Its last step arrives at its start.
  std::vector<std::uint64_t> entangled;  ///< The other instances of the cycles that touch this one.
};

struct CyclesAnswer {
  std::vector<NamedCycle> cycles;
  bool has_faults = false;            ///< There is a cycle that the schema does not intend.
  std::size_t unlisted_intended = 0;  ///< How many intended cycles were left out.
  /// How many instances have entities that the schema lacks. Relationships among them were not
  /// followed.
  std::size_t unknown_instances = 0;
};

struct PictureOptions {
  /// How many references away from the centre, in either direction, an instance may be.
  std::size_t depth = 2;
  /// How many neighbours an instance shows in one role, before one box counts the rest. With 0,
  /// nothing is left out.
  std::size_t limit = 6;
  bool is_svg = false;  ///< Laid out by Graphviz's program `dot`, and not left as DOT.
};

}  // namespace stepdb
