// A graph::TrailSearch walks every path, which takes exponential time in an assembly that shares
// its parts. But it has a hit just if it can reach a key that was on the trail at the start, or a
// cycle through a key. The graph's nodes are positions, and keys as their second part.

#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/shortcuts/makers.hpp"
#include "rules/shortcuts/walk.hpp"

namespace stepdb::rules {
namespace {

/// The first clause of a route, if that tests only the type of where the route begins.
std::optional<graph::Route> leading_type_test(const graph::Route& route,
                                              const express::Algorithm& function) {
  if (route.clauses.empty()) return std::nullopt;
  const graph::Clause& first = route.clauses[0];
  const bool tests_type = first.is_condition() && first.term->reads_only_type_of(route.from) &&
                          first.term->is_function_of({&route.from, 1}, function);
  return tests_type ? std::optional(graph::Route{route.from, {first}, route.from}) : std::nullopt;
}

class TrailShortcut final : public Shortcut {
 public:
  TrailShortcut(const Recognized& found, const graph::TrailSearch& search)
      : runtime_(found.program.runtime()),
        entity_(*found.entity_of(search.position)),
        hit_(search.hit),
        position_(search.position),
        trail_(search.trail),
        takes_many_(express::is_aggregate(
            express::underlying(*found.function.parameters[position_]->type).kind)),
        to_key_(found.program, search.to_key, search.constants) {
    for (const graph::Term* constant : search.constants)
      constants_.push_back(constant->variable->slot);
    for (const graph::Route& route : search.from_key)
      from_key_.emplace_back(found.program, route, search.constants);
    for (const graph::Route& route : search.unchecked)
      unchecked_.emplace_back(found.program, route, search.constants);
    const std::optional<graph::Route> test = leading_type_test(search.to_key, found.function);
    if (test && takes_many_) seed_test_.emplace(found.program, *test);
  }

  std::optional<Value> answer(std::span<const Value> arguments) override {
    std::vector<Node> nodes;  // The trail, then the positions.
    nodes.reserve(usual_node_count);
    Graphs* graphs = graphs_for(arguments);
    if (graphs == nullptr || !append_nodes(runtime_, arguments[trail_], nodes, second_part))
      return std::nullopt;
    const std::size_t trail_size = nodes.size();
    if (!append_positions(arguments[position_], nodes)) return std::nullopt;
    const std::span<const Node> trail = std::span(nodes).first(trail_size);
    const std::span<const Node> positions = std::span(nodes).subspan(trail_size);
    runtime_.meter.spend(nodes.size());

    SearchGraph* graph = graphs->whole.get([&] { return whole_graph(constants_in(arguments)); });
    if (graph == nullptr) return std::nullopt;
    SearchGraph::Outlook outlook;
    for (const Node position : positions) outlook.add(graph->outlook(position));
    if (outlook.is_irregular || (outlook.has_cycle && may_be_endless(*graphs, *graph, arguments))) {
      return std::nullopt;
    }
    const bool has_hit = outlook.has_cycle || std::ranges::any_of(positions, [&](Node position) {
                           return std::ranges::any_of(
                               trail, [&](Node key) { return graph->reaches(position, key); });
                         });
    if (has_hit && outlook.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(logical_of(has_hit == hit_));
  }

 private:
  /// For one choice of constants.
  struct Graphs {
    std::vector<std::pair<ShapeId, std::string>> constants;
    LazySearchGraph whole;
    std::optional<bool> has_unchecked_cycle;
  };

  /// A schema passes a few literal names as constants. Others would each cost a graph.
  static constexpr std::size_t max_graphs = 64;
  static constexpr std::size_t usual_node_count = 4;

  /// Null unless each constant is a string.
  Graphs* graphs_for(std::span<const Value> arguments) {
    const auto is_string = [&](std::size_t place) { return arguments[place].is(Kind::string); };
    if (!std::ranges::all_of(constants_, is_string)) return nullptr;
    const auto is_same = [&](std::size_t place, const std::pair<ShapeId, std::string>& known) {
      return arguments[place].shape() == known.first && arguments[place].text() == known.second;
    };
    for (Graphs& graphs : graphs_) {
      if (std::ranges::equal(constants_, graphs.constants, is_same)) return &graphs;
    }
    if (graphs_.size() == max_graphs) return nullptr;
    Graphs& graphs = graphs_.emplace_back();
    for (const std::size_t place : constants_) {
      graphs.constants.emplace_back(arguments[place].shape(), arguments[place].text());
    }
    return &graphs;
  }

  std::vector<Value> constants_in(std::span<const Value> arguments) const {
    std::vector<Value> constants;
    constants.reserve(constants_.size());
    for (const std::size_t place : constants_) constants.push_back(arguments[place]);
    return constants;
  }

  bool append_positions(const Value& argument, std::vector<Node>& nodes) const {
    if (takes_many_) return append_nodes(runtime_, argument, nodes);
    if (argument.is(Kind::instance)) nodes.push_back(argument.instance());
    return argument.is(Kind::instance);
  }

  /// Where the argument is an aggregate, its entity may be that of most of the model. Then only
  /// the instances that have a key are worth starting from.
  std::vector<Index> seeds() {
    const std::span<const Index> extent = runtime_.context.extent(entity_);
    if (!seed_test_) return {extent.begin(), extent.end()};
    const ModelFacts& facts = runtime_.context.model_facts();
    std::vector<bool> has_key(runtime_.population.types.all().size());
    for (const Index sample : facts.samples()) {
      const Unmetered unmetered(runtime_.meter);
      succeeds(runtime_, [&] {
        has_key[facts.type_of(sample)] = seed_test_->admits(Value::of_instance(sample));
      });
    }
    std::vector<Index> seeds;
    for (const Index instance : extent) {
      if (has_key[facts.type_of(instance)]) seeds.push_back(instance);
    }
    return seeds;
  }

  SearchGraph whole_graph(const std::vector<Value>& constants) {
    return {runtime_, seeds(), [&](Node node, std::vector<Node>& successors) {
              if (node < second_part) {
                return to_key_.follow(value_of(node), successors, second_part, constants) &&
                       follow_all(unchecked_, node, successors, constants);
              }
              // To add `?` to the trail would make all of it `?`.
              return follow_all(from_key_, node, successors, constants) &&
                     (value_of(node).exists() || successors.empty());
            }};
  }

  /// The text notices only a cycle that passes through a key.
  bool may_be_endless(Graphs& graphs, const SearchGraph& whole, std::span<const Value> arguments) {
    if (unchecked_.empty()) return false;
    if (!graphs.has_unchecked_cycle) {
      graphs.has_unchecked_cycle = true;  // Until it is known.
      const std::vector<Value> constants = constants_in(arguments);
      std::vector<Index> positions;
      for (const Node node : whole.nodes()) {
        if (node < second_part) positions.push_back(static_cast<Index>(node));
      }
      const SearchGraph graph(runtime_, positions, [&](Node node, std::vector<Node>& successors) {
        return follow_all(unchecked_, node, successors, constants);
      });
      graphs.has_unchecked_cycle = std::ranges::any_of(
          positions, [&](Index position) { return graph.is_on_cycle(position); });
    }
    return *graphs.has_unchecked_cycle;
  }

  Runtime& runtime_;
  const express::Entity& entity_;
  bool hit_;
  std::size_t position_;
  std::size_t trail_;
  std::vector<std::size_t> constants_;
  bool takes_many_;
  Walk to_key_;
  std::deque<Walk> from_key_;
  std::deque<Walk> unchecked_;
  std::optional<Walk> seed_test_;
  std::deque<Graphs> graphs_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::TrailSearch& search) {
  if (found.entity_of(search.position) == nullptr) return nullptr;
  return std::make_unique<TrailShortcut>(found, search);
}

}  // namespace stepdb::rules
