#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "product/export/excerpt.hpp"

namespace stepdb::product {

/// An instance of one of several pieces.
struct PieceInstance {
  std::size_t piece = 0;
  mapping::Index index = 0;
};

/// What one model gives to a file.
struct Piece {
  mapping::Population population;
  Excerpt excerpt;
  /// What stands in place of an instance or an entry of the REFERENCE section, by its number.
  std::map<std::uint64_t, PieceInstance> replacements;
  /// Representations of this piece, and those of others that they are to share their frames with.
  std::vector<std::pair<mapping::Index, PieceInstance>> ties;
  /// By representation, the items that it gains.
  std::map<mapping::Index, std::vector<PieceInstance>> added_items;
};

/// Writes the pieces as one Part 21 file, under `envelope`, whose REFERENCE section is made anew.
/// A single piece keeps its numbers. Several are numbered from 1, and make one DATA section.
void write_pieces(const std::deque<Piece>& pieces, part21::Envelope envelope, const ByteSink& sink);

}  // namespace stepdb::product
