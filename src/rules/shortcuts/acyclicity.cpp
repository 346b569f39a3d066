#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/runtime/references.hpp"
#include "rules/shortcuts/reachability.hpp"
#include "rules/shortcuts/recognized.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

// Where a search would stop early, and there is doubt somewhere in its reach, only the text can
// tell whether it meets that doubt first. Its own calls then come back here and are cut short.

namespace stepdb::rules {
namespace {

using Node = Reachability::Node;

/// The nodes are what relationships link to.
class RelationsEnd final : public Shortcut {
 public:
  explicit RelationsEnd(const Recognized& found)
      : runtime_(found.program.runtime()),
        role_(*found.role("any_role")),
        link_(found.fragment("any_link")) {
    if (found.holes.contains("any_filter")) filter_.emplace(found.fragment("any_filter"));
  }

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value start = link_({arguments[0]});
    const Value wanted = filter_ ? arguments[2] : Value::viewing(Kind::string, "");
    std::vector<Node> seen;
    if (!start.is(Kind::instance) || !wanted.is(Kind::string) ||
        !append_nodes(runtime_, arguments[1], seen)) {
      return std::nullopt;
    }
    Reachability& graph = graph_for(wanted);
    const Reachability::Outlook outlook = graph.outlook(start.instance());
    if (outlook.is_irregular) return std::nullopt;
    const bool comes_back =
        outlook.has_cycle || std::any_of(seen.begin(), seen.end(), [&](Node node) {
          return graph.reaches(start.instance(), node);
        });
    if (comes_back && outlook.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(logical_of(!comes_back));
  }

 private:
  Reachability& graph_for(const Value& wanted) {
    if (const auto known = graphs_.find(wanted.text()); known != graphs_.end())
      return known->second;
    Reachability graph(runtime_, linked_instances(), [&](Node node, std::vector<Node>& successors) {
      return expand(static_cast<Index>(node), wanted, successors);
    });
    return graphs_.emplace(wanted.text(), std::move(graph)).first->second;
  }

  std::vector<Index> linked_instances() {
    std::vector<Index> linked;
    for (const Index relation : runtime_.context.extent(*role_.entity)) {
      const Unmetered unmetered(runtime_.meter);
      // Only a search that comes to this relationship should fail, and expand() sees to that.
      succeeds(runtime_, [&] {
        const Value link = link_({Value::of_instance(relation)});
        if (link.is(Kind::instance)) linked.push_back(link.instance());
      });
    }
    return linked;
  }

  bool expand(Index node, const Value& wanted, std::vector<Node>& successors) {
    const Value relations = users_in_role(runtime_, Value::of_instance(node), &role_);
    for (std::size_t place = 0; place < relations.size(); ++place) {
      const Value relation = element_at(runtime_, relations, place);
      if (filter_ && to_logical((*filter_)({relation, wanted})) != Logical::true_) continue;
      // From `?` the search goes no further.
      const Value link = link_({relation});
      if (link.is(Kind::instance)) {
        successors.push_back(link.instance());
      } else if (link.exists()) {
        return false;
      }
    }
    return true;
  }

  Runtime& runtime_;
  const graph::Role& role_;
  Fragment link_;
  std::optional<Fragment> filter_;
  std::map<std::string, Reachability, std::less<>> graphs_;
};

/// A search from instances of the entity that the first parameter is declared as.
class SearchFromEntity : public Shortcut {
 public:
  static const express::Entity* entity_of(const Recognized& found) {
    return express::underlying(*found.function.parameters[0]->type).entity;
  }

 protected:
  explicit SearchFromEntity(const Recognized& found)
      : runtime_(found.program.runtime()), entity_(*entity_of(found)) {}

  virtual bool expand(const Value& node, std::vector<Node>& successors) = 0;

  Reachability& graph() {
    if (!graph_) {
      graph_ =
          Reachability(runtime_, runtime_.context.extent(entity_),
                       [&](Node node, std::vector<Node>& successors) {
                         return expand(Value::of_instance(static_cast<Index>(node)), successors);
                       });
    }
    return *graph_;
  }

  Runtime& runtime_;

 private:
  const express::Entity& entity_;
  std::optional<Reachability> graph_;
};

class ChainAvoids final : public SearchFromEntity {
 public:
  explicit ChainAvoids(const Recognized& found)
      : SearchFromEntity(found),
        kind_(found.fragment("any_kind")),
        link_(found.fragment("any_link")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& start = arguments[0];
    const Value& link = arguments[1];
    if (!start.is(Kind::instance) || !link.is(Kind::instance)) return std::nullopt;
    const Reachability::Outlook outlook = graph().outlook(link.instance());
    if (outlook.is_irregular) return std::nullopt;
    if (graph().reaches(link.instance(), start.instance())) {
      if (outlook.is_doubtful) return std::nullopt;
      return Value::of_logical(logical_of(!is_of_kind(start)));
    }
    if (outlook.has_cycle) Activation::fail_endless(runtime_);
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(Logical::true_);
  }

 private:
  bool is_of_kind(const Value& link) const { return to_logical(kind_({link})) != Logical::false_; }

  bool expand(const Value& node, std::vector<Node>& successors) override {
    if (!is_of_kind(node)) return true;
    const Value next = link_({node});
    if (!next.is(Kind::instance)) return !is_of_kind(next);
    successors.push_back(next.instance());
    return true;
  }

  Fragment kind_;
  Fragment link_;
};

class LeadsTo final : public SearchFromEntity {
 public:
  explicit LeadsTo(const Recognized& found)
      : SearchFromEntity(found), next_(found.fragment("any_next")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& start = arguments[0];
    const Value& goal = arguments[1];
    if (!start.is(Kind::instance) || !goal.is(Kind::instance)) return std::nullopt;
    const Reachability::Outlook outlook = graph().outlook(start.instance());
    if (outlook.is_irregular) return std::nullopt;
    const bool is_reached = graph().reaches(start.instance(), goal.instance());
    if (is_reached && outlook.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(outlook.is_doubtful);
    return Value::of_logical(logical_of(is_reached));
  }

 private:
  bool expand(const Value& node, std::vector<Node>& successors) override {
    return append_nodes(runtime_, next_({node}), successors);
  }

  Fragment next_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for_relations_end(const Recognized& found) {
  return found.role("any_role") != nullptr ? std::make_unique<RelationsEnd>(found) : nullptr;
}

std::unique_ptr<Shortcut> shortcut_for_chain_avoids(const Recognized& found) {
  return ChainAvoids::entity_of(found) != nullptr ? std::make_unique<ChainAvoids>(found) : nullptr;
}

std::unique_ptr<Shortcut> shortcut_for_leads_to(const Recognized& found) {
  return LeadsTo::entity_of(found) != nullptr ? std::make_unique<LeadsTo>(found) : nullptr;
}

}  // namespace stepdb::rules
