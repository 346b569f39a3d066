#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/runtime/references.hpp"
#include "rules/shortcuts/reachability.hpp"
#include "rules/shortcuts/recognized.hpp"
#include "rules/values/operators.hpp"

// Searches that go back and forth between items and the wholes that they place.

namespace stepdb::rules {
namespace {

using Node = Reachability::Node;

/// One instance might be both an item and a whole.
constexpr Node whole_tag = Node{1} << 32U;

Value instance_at(Node node) {
  return Value::of_instance(static_cast<Index>(node));
}

class PlacementsEnd final : public Shortcut {
 public:
  explicit PlacementsEnd(const Recognized& found)
      : runtime_(found.program.runtime()),
        kind_(found.fragment("any_kind")),
        link_(found.fragment("any_link")),
        members_(found.fragment("any_members")),
        next_(found.fragment("any_next")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    std::vector<Node> wholes;
    std::vector<Node> items;
    if (!append_nodes(runtime_, arguments[0], wholes, whole_tag) ||
        !append_nodes(runtime_, arguments[1], items)) {
      return std::nullopt;
    }
    runtime_.meter.spend(wholes.size() + items.size());
    if (!graph_) build();
    Reachability::Outlook outlook;
    for (const Node item : items) outlook.add(graph_->outlook(item));
    if (outlook.is_irregular || (outlook.has_cycle && may_be_endless_)) return std::nullopt;

    bool comes_back = outlook.has_cycle;
    for (const Node item : items) {
      for (const Node whole : wholes) comes_back = comes_back || graph_->reaches(item, whole);
    }
    if (comes_back && outlook.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(logical_of(!comes_back));
  }

 private:
  bool places(const Value& item) const { return to_logical(kind_({item})) == Logical::true_; }

  bool expand(Node node, std::vector<Node>& successors) const {
    const Value instance = instance_at(node);
    if (node >= whole_tag) return append_nodes(runtime_, members_({instance}), successors);
    if (!places(instance)) return append_nodes(runtime_, next_({instance}), successors);
    const Value whole = link_({instance});
    if (whole.is(Kind::instance)) successors.push_back(whole_tag | whole.instance());
    return whole.is(Kind::instance);
  }

  std::vector<Index> placing_items() const {
    const ModelFacts& model_facts = runtime_.context.model_facts();
    std::vector<bool> type_places(runtime_.population.types.all().size());
    for (const Index sample : model_facts.samples()) {
      const Unmetered unmetered(runtime_.meter);
      type_places[model_facts.type_of(sample)] = places(Value::of_instance(sample));
    }
    std::vector<Index> items;
    for (Index item = 0; item < runtime_.population.instances.size(); ++item) {
      if (type_places[model_facts.type_of(item)]) items.push_back(item);
    }
    return items;
  }

  void build() {
    std::vector<Index> items;
    Reachability graph(runtime_, placing_items(), [&](Node node, std::vector<Node>& successors) {
      if (node < whole_tag) items.push_back(static_cast<Index>(node));
      return expand(node, successors);
    });
    // The text notices a cycle only if it passes through a whole.
    const Reachability among_items(runtime_, items, [&](Node node, std::vector<Node>& successors) {
      return node >= whole_tag || expand(node, successors);
    });
    may_be_endless_ = std::any_of(items.begin(), items.end(),
                                  [&](Index item) { return among_items.outlook(item).has_cycle; });
    graph_ = std::move(graph);
  }

  Runtime& runtime_;
  Fragment kind_;
  Fragment link_;
  Fragment members_;
  Fragment next_;
  std::optional<Reachability> graph_;
  bool may_be_endless_ = false;
};

/// The graph has every step that the text might take, whichever counters it indexes by. Where that
/// has no cycle, the text ends without coming back; anything else is left to the text.
class LevelsAvoid final : public Shortcut {
 public:
  explicit LevelsAvoid(const Recognized& found)
      : runtime_(found.program.runtime()),
        routine_(found.program.routine(found.function)),
        next_(found.fragment("any_next")),
        source_role_(found.role("any_role")),
        placer_role_(found.role("any_other_role")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    if (!arguments[0].is(Kind::instance)) return std::nullopt;
    if (!graph_) {
      graph_ = Reachability(
          runtime_, runtime_.context.extent(*placer_role_->entity),
          [&](Node node, std::vector<Node>& successors) { return expand(node, successors); });
    }
    const Reachability::Outlook outlook = graph_->outlook(arguments[0].instance());
    if (outlook.is_doubtful || outlook.is_irregular) return std::nullopt;
    if (!outlook.has_cycle) return Value::of_logical(Logical::true_);
    if (graph_->is_on_cycle(arguments[0].instance())) return std::nullopt;
    // The text never meets the item itself, so all items of one first level fare alike.
    const Value level = next_({arguments[0]});
    return remembered(runtime_, this, {&level, 1}, Keeps::plain_values,
                      [&] { return routine_.run_with(arguments); });
  }

 private:
  bool expand(Node node, std::vector<Node>& successors) const {
    const Value instance = instance_at(node);
    if (node < whole_tag) return append_nodes(runtime_, next_({instance}), successors, whole_tag);
    std::vector<Node> sources;
    append_nodes(runtime_, users_in_role(runtime_, instance, source_role_), sources);
    for (const Node source : sources) {
      append_nodes(runtime_, users_in_role(runtime_, instance_at(source), placer_role_),
                   successors);
    }
    return true;
  }

  Runtime& runtime_;
  Routine& routine_;
  Fragment next_;
  const graph::Role* source_role_;
  const graph::Role* placer_role_;
  std::optional<Reachability> graph_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for_placements_end(const Recognized& found) {
  if (!found.holes.at("any_kind").reads_only_types()) return nullptr;
  return std::make_unique<PlacementsEnd>(found);
}

std::unique_ptr<Shortcut> shortcut_for_levels_avoid(const Recognized& found) {
  if (found.role("any_role") == nullptr || found.role("any_other_role") == nullptr) return nullptr;
  return std::make_unique<LevelsAvoid>(found);
}

}  // namespace stepdb::rules
