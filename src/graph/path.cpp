#include "graph/path.hpp"

#include <algorithm>
#include <initializer_list>

namespace stepdb::graph {
namespace {

using Path = std::vector<PathStep>;

std::vector<Edge> passable_references(const Skeleton& skeleton, Index from, Index to,
                                      const std::vector<const express::Entity*>& avoided) {
  const auto is_avoided = [&](Index instance) {
    return instance != from && instance != to &&
           std::any_of(avoided.begin(), avoided.end(), [&](const auto* entity) {
             return skeleton.type_of(instance).is_a(*entity);
           });
  };
  std::vector<Edge> references = skeleton.references;
  std::erase_if(references,
                [&](const Edge& edge) { return is_avoided(edge.from) || is_avoided(edge.to); });
  return references;
}

/// Searches a graph of moves: each reference, taken in each of the directions. A move's `slot`
/// holds the place of its reference in `references`. Comparing their ends tells the move's
/// direction, except for a reference from an instance to itself, which is on no shortest path.
std::optional<Path> search(std::size_t node_count, const std::vector<Edge>& references, Index from,
                           Index to, std::initializer_list<Direction> directions) {
  std::vector<Edge> moves;
  moves.reserve(references.size() * directions.size());
  for (const Direction direction : directions) {
    for (std::uint32_t i = 0; i < references.size(); ++i) {
      const Edge& edge = references[i];
      moves.push_back(direction == Direction::uses ? Edge{edge.from, edge.to, i}
                                                   : Edge{edge.to, edge.from, i});
    }
  }
  const std::vector<Edge> tree = Digraph(node_count, moves).search({&from, 1});

  Path path;
  Index end = to;
  for (auto move = tree.rbegin(); move != tree.rend(); ++move) {
    if (move->to != end) continue;
    const Edge& reference = references[move->slot];
    path.push_back({reference, reference.to == end ? Direction::uses : Direction::users});
    end = move->from;
  }
  if (end != from) return std::nullopt;
  std::reverse(path.begin(), path.end());
  return path;
}

}  // namespace

std::optional<Path> shortest_path(const Skeleton& skeleton, Index from, Index to,
                                  const PathOptions& options) {
  const std::size_t count = skeleton.instances.size();
  const std::vector<Edge> references = passable_references(skeleton, from, to, options.avoided);
  std::optional<Path> path = search(count, references, from, to, {Direction::uses});
  if (options.is_directed) return path;
  if (!path) path = search(count, references, from, to, {Direction::users});
  if (!path) path = search(count, references, from, to, {Direction::uses, Direction::users});
  return path;
}

}  // namespace stepdb::graph
