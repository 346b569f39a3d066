#pragma once

#include <span>
#include <vector>

#include "base/arena.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/shortcuts/recognized.hpp"

namespace stepdb::rules {

/// An instance's parents are its users of a kind, and its ancestors are those and theirs. Its
/// holders use it or an ancestor in a role. Both come in the order of a depth-first search.
class Ancestry {
 public:
  struct Holders {
    Value set;
    bool is_doubtful = false;
    bool has_cycle = false;  ///< Among the instance and its ancestors.
  };

  /// `kind` looks only at its argument's type. `role` is null if holders() is not needed.
  Ancestry(Runtime& runtime, Fragment kind, const graph::Role* role);

  /// The instance, then its ancestors. It adds to the meter's doubt.
  std::vector<Index> lineage(Index item);

  /// Constant time, once the ancestors' are known. Most instances share their parent's.
  Holders holders(Index item);

 private:
  /// What the kind says of a type.
  struct Verdict {
    bool is_parent = false;
    bool is_doubtful = false;
  };

  struct Entry {
    enum State : std::uint8_t { unvisited, open, listed, unlisted };

    std::uint32_t group : 28 = 0;  ///< In groups_, if it is listed.
    std::uint32_t state : 2 = unvisited;
    std::uint32_t is_doubtful : 1 = 0;
    std::uint32_t has_cycle : 1 = 0;
  };

  /// The users of an instance that a search has yet to look at.
  struct Visit {
    Index instance;
    std::span<const graph::Link> rest;
  };

  void learn_kinds();
  Verdict verdict_on(Index user) const { return verdicts_[model_facts_.type_of(user)]; }
  std::optional<Index> next_user();
  void visit_from(Index item);
  Entry merged_entry(Index item);
  void collect_direct_holders(Index item);
  void collect_group(std::uint32_t group);
  void collect(Index holder);
  void unmark(std::span<const Index> instances);

  Runtime& runtime_;
  const graph::ReferenceGraph& graph_;
  const ModelFacts& model_facts_;
  Fragment kind_;
  const graph::Role* role_;
  std::vector<Verdict> verdicts_;  ///< By InstanceType::index.

  std::vector<Entry> entries_;  ///< By instance.
  std::vector<std::span<const Index>> groups_ = {{}};
  Arena arena_;
  std::size_t room_;  ///< How many more holders the groups may list.

  std::vector<Visit> stack_;
  std::vector<Index> collected_;
  std::vector<bool> is_marked_;  ///< By instance; all false between uses.
};

}  // namespace stepdb::rules
