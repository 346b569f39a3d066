// A graph::LevelSearch may be misindexed, so the graph has every step that it might take, and some
// that it will not. That can prove that the search ends without a hit, but nothing else. The nodes
// are the instances that are compared with the goal, and the members of levels as their second
// part.

#include "rules/runtime/activation.hpp"
#include "rules/shortcuts/makers.hpp"
#include "rules/shortcuts/walk.hpp"

namespace stepdb::rules {
namespace {

class LevelShortcut final : public Shortcut {
 public:
  LevelShortcut(const Recognized& found, const graph::LevelSearch& search)
      : runtime_(found.program.runtime()),
        routine_(found.program.routine(found.function)),
        entity_(*found.entity_of(0)),
        hit_(search.hit),
        level_(found.program, *search.level.to, {&search.level.from, 1}),
        onward_(found.program, search.onward) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& goal = arguments[0];
    const SearchGraph* graph =
        goal.is(Kind::instance) ? graph_.get([&] { return make_graph(); }) : nullptr;
    if (graph == nullptr) return std::nullopt;
    const SearchGraph::Outlook outlook = graph->outlook(goal.instance());
    if (outlook.is_doubtful || outlook.is_irregular) return std::nullopt;
    if (!outlook.has_cycle) return Value::of_logical(logical_of(!hit_));
    if (graph->is_on_cycle(goal.instance())) return std::nullopt;
    // The text cannot meet the goal, so it fares alike for all goals with the same first level.
    const Value level = level_(arguments);
    return remembered(runtime_, this, {&level, 1}, Keeps::plain_values,
                      [&] { return routine_.run_with(arguments); });
  }

 private:
  SearchGraph make_graph() {
    return {runtime_, runtime_.context.extent(entity_),
            [&](Node node, std::vector<Node>& successors) {
              const Value value = value_of(node);
              if (node >= second_part) return onward_.follow(value, successors);
              return append_nodes(runtime_, level_({&value, 1}), successors, second_part);
            }};
  }

  Runtime& runtime_;
  Routine& routine_;
  const express::Entity& entity_;
  bool hit_;
  Fragment level_;
  Walk onward_;
  LazySearchGraph graph_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::LevelSearch& search) {
  return found.entity_of(0) != nullptr ? std::make_unique<LevelShortcut>(found, search) : nullptr;
}

}  // namespace stepdb::rules
