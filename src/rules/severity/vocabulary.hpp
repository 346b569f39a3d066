#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mapping/node.hpp"
#include "structure/structure.hpp"

// What ranking knows of a family of schemas: which entities make shapes, and where a model starts.

namespace stepdb::rules {

using mapping::Index;

/// An instance from which references are followed.
struct Start {
  Index instance = 0;
  std::optional<std::size_t> part;  ///< In Starts::titles.
};

struct Starts {
  std::vector<std::string> titles;
  std::vector<Start> parts;  ///< The parts themselves, and their shapes.
  std::vector<Start> ties;   ///< What gives parts their shapes, and puts them into each other.
  /// What is neither, but is of no use with a value missing: tolerances, links to other files.
  std::vector<Index> statements;
};

using Names = std::vector<std::string_view>;

struct Vocabulary {
  /// The entities of geometry and topology.
  Names items;
  /// The other entities that are shape, unit or placement through and through.
  Names measures;
  /// Those that only say how things are shown, whatever they are subtypes of.
  Names presentation;
  /// Of all remaining entities, the attributes that hold shapes and structure together.
  Names ties;
  /// What many parts may share without being about any of them.
  Names surroundings;
};

const Vocabulary& step_vocabulary();
Starts step_starts(const mapping::Population& population, const structure::Structure& structure);

const Vocabulary& ifc_vocabulary();
Starts ifc_starts(const mapping::Population& population);

/// Whether it is an instance of one of these entities.
bool is_any(const mapping::Node& node, const Names& entities);

/// The instances of entities that the schema lacks, once for each instance that they refer to.
struct UnknownUse {
  mapping::Node user;
  mapping::Node used;
};
std::vector<UnknownUse> unknown_uses(const mapping::Population& population);

}  // namespace stepdb::rules
