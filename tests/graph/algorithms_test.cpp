// Holds the graph algorithms against naive ones, on seeded random graphs and on very deep ones.

#include <algorithm>
#include <random>

#include "graph/path.hpp"
#include "graph/search/reachability.hpp"
#include "graph/search/rings.hpp"
#include "support/catch.hpp"

namespace stepdb::graph {
namespace {

constexpr std::size_t unreachable = 1000;

/// [a][b]: the fewest edges, and at least one, that lead from a to b (Floyd and Warshall).
using Distances = std::vector<std::vector<std::size_t>>;

Distances distances_in(std::size_t count, const std::vector<Edge>& edges, bool is_directed = true) {
  Distances distances(count, std::vector(count, unreachable));
  for (const Edge& edge : edges) {
    distances[edge.from][edge.to] = 1;
    if (!is_directed) distances[edge.to][edge.from] = 1;
  }
  for (std::size_t via = 0; via < count; ++via) {
    for (auto& row : distances) {
      for (std::size_t to = 0; to < count; ++to) {
        row[to] = std::min(row[to], row[via] + distances[via][to]);
      }
    }
  }
  return distances;
}

/// With loops and repeated edges. Each edge's slot is its place in the list.
Skeleton random_skeleton(unsigned seed) {
  std::mt19937 random(seed);
  const Index count = 1 + random() % 16;
  Skeleton skeleton = {std::vector<mapping::Instance>(count), {}};
  for (std::uint32_t slot = 0, end = random() % (2 * count); slot < end; ++slot) {
    const Index from = random() % count;
    skeleton.references.push_back({from, static_cast<Index>(random() % count), slot});
  }
  return skeleton;
}

/// Where the steps lead from `start`; `unreachable` if they are no chain of the skeleton's edges.
Index end_of(const Skeleton& skeleton, Index start, const std::vector<PathStep>& path) {
  for (const auto& [edge, direction] : path) {
    const Index near_end = direction == Direction::uses ? edge.from : edge.to;
    if (skeleton.references[edge.slot] != edge || near_end != start) return unreachable;
    start = far_end(edge, direction);
  }
  return start;
}

}  // namespace

TEST_CASE("links and searches agree with a naive search", "[graph]") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const Skeleton skeleton = random_skeleton(seed);
    const std::size_t count = skeleton.instances.size();
    const Distances distances = distances_in(count, skeleton.references);
    const Digraph forward(count, skeleton.references);
    const Digraph backward(count, skeleton.references, Orientation::reversed);
    for (Index node = 0; node < count; ++node) {
      std::vector<Link> users;
      for (const Edge& edge : skeleton.references) {
        if (edge.to == node) users.push_back({edge.from, edge.slot});
      }
      REQUIRE(std::ranges::equal(backward.links(node), users));

      std::vector<std::size_t> depths(count, unreachable);
      depths[node] = 0;
      for (const Edge& edge : forward.search({&node, 1})) depths[edge.to] = depths[edge.from] + 1;
      depths[node] = distances[node][node];
      REQUIRE(depths == distances[node]);
    }
  }
}

TEST_CASE("reachability agrees with a naive search", "[graph]") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const Skeleton skeleton = random_skeleton(seed);
    const std::size_t count = skeleton.instances.size();
    const Distances distances = distances_in(count, skeleton.references);
    std::vector<Reachability::Marks> marks;
    for (Index node = 0; node < count; ++node) marks.push_back(1U << (node % 8));
    Reachability reachability(marks, skeleton.references);
    for (Index from = 0; from < count; ++from) {
      Reachability::Marks met = 0;
      bool meets_cycle = false;
      for (Index to = 0; to < count; ++to) {
        const bool is_reached = from == to || distances[from][to] < unreachable;
        REQUIRE(reachability.reaches(from, to) == is_reached);
        if (!is_reached) continue;
        met |= marks[to];
        meets_cycle = meets_cycle || distances[to][to] < unreachable;
      }
      REQUIRE(reachability.marks_from(from) == met);
      REQUIRE(reachability.leads_to_cycle(from) == meets_cycle);
    }
  }
}

TEST_CASE("each knot of a graph gives one shortest ring", "[graph]") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const Skeleton skeleton = random_skeleton(seed);
    const std::size_t count = skeleton.instances.size();
    const Distances distances = distances_in(count, skeleton.references);

    std::vector<std::vector<Index>> knots;
    for (Index node = 0; node < count; ++node) {
      std::vector<Index> knot;
      for (Index other = 0; other < count; ++other) {
        if (distances[node][other] + distances[other][node] < unreachable) knot.push_back(other);
      }
      if (!knot.empty() && knot.front() == node) knots.push_back(knot);
    }

    std::vector<std::vector<Index>> found;
    for (const Ring& ring : find_rings(count, skeleton.references)) {
      std::vector<Index>& knot = found.emplace_back(ring.others);
      std::vector<PathStep> steps;
      for (const Edge& edge : ring.edges) {
        knot.push_back(edge.from);
        steps.push_back({edge, Direction::uses});
      }
      std::sort(knot.begin(), knot.end());
      REQUIRE(end_of(skeleton, knot.front(), steps) == knot.front());
      REQUIRE(steps.size() == distances[knot.front()][knot.front()]);
    }
    REQUIRE(found == knots);
  }
}

TEST_CASE("a path is a shortest chain, and runs one way if it can", "[graph]") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    INFO("seed " << seed);
    const Skeleton skeleton = random_skeleton(seed);
    const std::size_t count = skeleton.instances.size();
    const Distances one_way = distances_in(count, skeleton.references);
    const Distances any_way = distances_in(count, skeleton.references, false);
    for (Index to = 1; to < count; ++to) {
      std::size_t expected = one_way[0][to];
      const auto directed = shortest_path(skeleton, 0, to, {.is_directed = true});
      REQUIRE((directed ? directed->size() : unreachable) == expected);
      if (expected == unreachable) expected = one_way[to][0];
      if (expected == unreachable) expected = any_way[0][to];
      const auto path = shortest_path(skeleton, 0, to);
      REQUIRE((path ? path->size() : unreachable) == expected);
      if (path) REQUIRE(end_of(skeleton, 0, *path) == to);
    }
  }
}

TEST_CASE("a chain of a million references needs no deep recursion", "[graph][slow]") {
  constexpr Index count = 1'000'000;
  Skeleton chain = {std::vector<mapping::Instance>(count + 1), {}};
  for (Index node = 0; node < count; ++node) chain.references.push_back({node, node + 1, 0});
  CHECK(find_rings(count + 1, chain.references).empty());
  CHECK(shortest_path(chain, 0, count).value_or(std::vector<PathStep>()).size() == count);
}

}  // namespace stepdb::graph
