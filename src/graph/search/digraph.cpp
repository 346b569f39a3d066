#include "graph/search/digraph.hpp"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/iterator/transform_iterator.hpp>

#include <algorithm>
#include <utility>

#include "graph/search/rows.hpp"

namespace stepdb::graph {
namespace {

Csr make_csr(std::size_t node_count, std::span<const Edge> edges, Orientation orientation) {
  const bool reversed = orientation == Orientation::reversed;
  const auto ends = [reversed](const Edge& edge) {
    return reversed ? std::pair(edge.to, edge.from) : std::pair(edge.from, edge.to);
  };
  const auto link = [reversed](const Edge& edge) {
    return Link{reversed ? edge.from : edge.to, edge.slot};
  };
  // This constructor is a counting sort, which keeps the edges of a row in order.
  return {boost::edges_are_unsorted_multi_pass, boost::make_transform_iterator(edges.data(), ends),
          boost::make_transform_iterator(edges.data() + edges.size(), ends),
          boost::make_transform_iterator(edges.data(), link), static_cast<Index>(node_count)};
}

template <typename T>
auto by_node(std::vector<T>& values) {
  return boost::make_iterator_property_map(values.begin(),
                                           boost::typed_identity_property_map<Index>());
}

class TreeRecorder : public boost::default_bfs_visitor {
 public:
  explicit TreeRecorder(std::vector<Edge>& tree) : tree_(&tree) {}

  void tree_edge(Csr::edge_descriptor edge, const Csr& csr) const {
    tree_->push_back({source(edge, csr), target(edge, csr), csr[edge].slot});
  }

 private:
  std::vector<Edge>* tree_;
};

}  // namespace

Digraph::Digraph(std::size_t node_count, std::span<const Edge> edges, Orientation orientation)
    : rows_(new Rows{make_csr(node_count, edges, orientation)}) {}

Digraph::Digraph(Digraph&&) noexcept = default;
Digraph& Digraph::operator=(Digraph&&) noexcept = default;
Digraph::~Digraph() = default;

std::size_t Digraph::node_count() const {
  return num_vertices(rows_->csr);
}

std::span<const Link> Digraph::links(Index node) const {
  const Csr& csr = rows_->csr;
  const std::size_t count = out_degree(node, csr);
  if (count == 0) return {};
  return {&csr[*out_edges(node, csr).first], count};
}

std::vector<Edge> Digraph::search(std::span<const Index> starts) const {
  std::vector<Edge> tree;
  std::vector<boost::default_color_type> colours(node_count(), boost::white_color);
  boost::queue<Index> queue;
  boost::breadth_first_visit(rows_->csr, starts.begin(), starts.end(), queue, TreeRecorder(tree),
                             by_node(colours));
  return tree;
}

Components Digraph::components() const {
  Components found{std::vector<std::uint32_t>(node_count()), 0, std::vector<bool>(node_count())};
  if (node_count() == 0) return found;
  found.count = boost::strong_components(rows_->csr, by_node(found.of));
  for (Index node = 0; node < node_count(); ++node) {
    const std::span<const Link> row = links(node);
    found.is_on_cycle[node] = std::any_of(row.begin(), row.end(), [&](const Link& link) {
      return found.of[link.instance] == found.of[node];
    });
  }
  return found;
}

}  // namespace stepdb::graph
