#include "diff/matching/rematch.hpp"

#include <algorithm>
#include <utility>

#include "diff/comparer.hpp"

namespace stepdb::diff {
namespace {

/// An instance with more users than this has been matched on enough evidence.
constexpr std::size_t most_users = 64;

/// What some nodes add to the report.
struct Cost {
  std::size_t changes = 0;
  std::size_t redirections = 0;
};

class Rematcher {
 public:
  Rematcher(const Models& models, const ContentGraph& graph, Partners& partners)
      : models_(models),
        graph_(graph),
        partners_(partners),
        comparer_(models, partners),
        may_differ_(models.old_count()) {}

  std::vector<bool> run() {
    for (Node node = 0; node < models_.old_count(); ++node) {
      if (partners_[node] != no_node && !comparer_.differences(node).empty()) suspect(node);
    }
    const std::uint64_t most_effort = 4 * comparer_.effort() + (1 << 22);
    while (!pending_.empty() && comparer_.effort() < most_effort) {
      const Node node = pending_.back();
      pending_.pop_back();
      if (partners_[node] == no_node) continue;
      for (const auto& [from, to] : redirections(comparer_.differences(node))) {
        if (comparer_.effort() < most_effort) try_partners(from, to);
      }
    }
    for (Node node = 0; node < models_.old_count(); ++node) {
      if (may_differ_[node] && partners_[node] != no_node && is_far_fetched(node)) {
        partners_[std::exchange(partners_[node], no_node)] = no_node;
      }
    }
    return std::move(may_differ_);
  }

 private:
  void suspect(Node node) {
    may_differ_[node] = true;
    pending_.push_back(node);
  }

  /// The old and the new target of each reference that has plainly taken another's place.
  std::vector<std::pair<Node, Node>> redirections(
      const std::vector<AttributeDifference>& changes) const {
    std::vector<std::pair<Node, Node>> found;
    const auto add = [&](const part21::Value& before, const part21::Value& after) {
      if (before.is_resolved() && after.is_resolved()) {
        found.emplace_back(before.target(), models_.old_count() + after.target());
      }
    };
    for (const AttributeDifference& change : changes) {
      add(change.before, change.after);
      const std::size_t count = change.lost.size();
      if (count != change.gained.size() || (change.is_unordered && count > 1)) continue;
      for (std::size_t i = 0; i < count; ++i) add(change.lost[i], change.gained[i]);
    }
    return found;
  }

  /// Makes two nodes partners, and their former partners too, if that shortens the report.
  void try_partners(Node old_node, Node new_node) {
    const Node other_old = partners_[new_node];
    const Node other_new = partners_[old_node];
    if (other_old == old_node) return;
    if (models_.layout(old_node).kind != models_.layout(new_node).kind) return;

    std::vector<Node> affected = {new_node};
    if (other_new != no_node) affected.push_back(other_new);
    for (const Node node : {old_node, other_old}) {
      if (node == no_node) continue;
      const std::span<const graph::Link> users = graph_.links(node, Direction::users);
      if (users.size() > most_users) return;
      affected.push_back(node);
      for (const graph::Link& user : users) affected.push_back(user.instance);
    }
    std::sort(affected.begin(), affected.end());
    affected.erase(std::unique(affected.begin(), affected.end()), affected.end());

    const Cost before = cost_of(affected);
    join(old_node, new_node);
    join(other_old, other_new);
    const Cost after = cost_of(affected);
    // Of two reports of one length, that of changed values reads better than that of redirections.
    const bool is_exchange = other_old != no_node && other_new != no_node;
    if (after.changes < before.changes || (is_exchange && after.changes == before.changes &&
                                           after.redirections < before.redirections)) {
      for (const Node node : affected) {
        if (models_.is_old(node)) suspect(node);
      }
    } else {
      join(old_node, other_new);
      join(other_old, new_node);
    }
  }

  void join(Node old_node, Node new_node) {
    if (old_node != no_node) partners_[old_node] = new_node;
    if (new_node != no_node) partners_[new_node] = old_node;
  }

  Cost cost_of(const std::vector<Node>& nodes) {
    Cost cost;
    for (const Node node : nodes) {
      if (partners_[node] == no_node) {
        ++cost.changes;
      } else if (models_.is_old(node)) {
        const std::vector<AttributeDifference> changes = comparer_.differences(node);
        cost.changes += changes.empty() ? 0 : 1;
        cost.redirections += redirections(changes).size();
      }
    }
    return cost;
  }

  /// Whether two partners share no user and differ in most attributes, and in more than one. To
  /// part those changes no other pair from equal to unequal.
  bool is_far_fetched(Node node) {
    const std::span<const graph::Link> new_users = graph_.links(partners_[node], Direction::users);
    for (const graph::Link& user : graph_.links(node, Direction::users)) {
      const Node partner = partners_[user.instance];
      if (partner != no_node && std::ranges::binary_search(new_users, partner - models_.old_count(),
                                                           {}, &graph::Link::instance)) {
        return false;
      }
    }
    const std::size_t count = comparer_.differences(node).size();
    return count > 1 && 2 * count > models_.layout(node).fields.size();
  }

  const Models& models_;
  const ContentGraph& graph_;
  Partners& partners_;
  Comparer comparer_;
  std::vector<bool> may_differ_;
  std::vector<Node> pending_;
};

}  // namespace

std::vector<bool> improve_matching(const Models& models, const ContentGraph& graph,
                                   Partners& partners) {
  return Rematcher(models, graph, partners).run();
}

}  // namespace stepdb::diff
