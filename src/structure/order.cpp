#include "structure/order.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/depth_first_search.hpp>

#include <algorithm>

namespace stepdb::structure {
namespace {

using PartGraph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS>;

/// What a depth-first search finds.
struct Descent {
  std::vector<std::size_t> path;
  std::vector<std::size_t> finished;
  std::vector<std::size_t> cycle;  ///< The first.
};

class DescentRecorder : public boost::default_dfs_visitor {
 public:
  explicit DescentRecorder(Descent& descent) : descent_(&descent) {}

  void discover_vertex(std::size_t part, const PartGraph&) const { descent_->path.push_back(part); }
  void finish_vertex(std::size_t part, const PartGraph&) const {
    descent_->path.pop_back();
    descent_->finished.push_back(part);
  }
  void back_edge(PartGraph::edge_descriptor edge, const PartGraph& graph) const {
    std::vector<std::size_t>& path = descent_->path;
    if (descent_->cycle.empty())
      descent_->cycle.assign(std::find(path.begin(), path.end(), target(edge, graph)), path.end());
  }

 private:
  Descent* descent_;
};

class Descender {
 public:
  explicit Descender(const PartGraph& graph) : graph_(graph), colours_(num_vertices(graph)) {}

  /// False if the search has been there.
  bool descend_from(std::size_t part) {
    if (colours_[part] != boost::white_color) return false;
    boost::depth_first_visit(graph_, part, DescentRecorder(descent), colours_.data());
    return true;
  }

  Descent descent;

 private:
  const PartGraph& graph_;
  std::vector<boost::default_color_type> colours_;
};

}  // namespace

void put_in_order(Structure& structure) {
  PartGraph graph(structure.parts.size());
  for (Part& part : structure.parts) part.occurrences.clear();
  for (std::size_t i = 0; i < structure.occurrences.size(); ++i) {
    const Occurrence& occurrence = structure.occurrences[i];
    structure.parts[occurrence.parent].occurrences.push_back(i);
    add_edge(occurrence.parent, occurrence.child, graph);
  }

  // Whatever a search finishes last has nothing above it but its own cycle.
  Descender everywhere(graph);
  for (std::size_t part = 0; part < structure.parts.size(); ++part) everywhere.descend_from(part);
  const std::vector<std::size_t>& bottom_up = everywhere.descent.finished;

  Descender from_roots(graph);
  for (const std::size_t root : structure.roots) from_roots.descend_from(root);
  for (auto part = bottom_up.rbegin(); part != bottom_up.rend(); ++part) {
    const Part& top = structure.parts[*part];
    if (top.model == 0 && !top.occurrences.empty() && from_roots.descend_from(*part))
      structure.roots.push_back(*part);
  }
  structure.top_down.assign(from_roots.descent.finished.rbegin(),
                            from_roots.descent.finished.rend());
  structure.cycle = std::move(from_roots.descent.cycle);
}

std::vector<std::size_t> ranks_of(const Structure& structure) {
  std::vector<std::size_t> ranks(structure.parts.size(), structure.parts.size());
  for (std::size_t i = 0; i < structure.top_down.size(); ++i) ranks[structure.top_down[i]] = i;
  return ranks;
}

}  // namespace stepdb::structure
