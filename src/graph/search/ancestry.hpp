#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/arena.hpp"
#include "graph/reference_graph.hpp"

// An instance's *parents* are its users of certain types, and its *ancestors* are its parents and
// theirs. Its *holders* use it, or one of its ancestors, in a certain role. The parents of a point
// might be the geometric items that use it, and its holders the representations that list those.
//
// Rules ask for the holders of every item of a model, and a search for each would take quadratic
// time. So one depth-first search gives each instance a list, parents first, and an instance that
// adds nothing to its parent's list shares it. Nearly all do.
//
// The drawbacks: the table takes four bytes for each instance of the model, in each thread. And an
// instance has no list if there is a cycle above it, where the order of the holders depends on
// where the search begins, or if the lists have outgrown their room. Then it takes a search each
// time.

namespace stepdb::graph {

/// One thread may use it at a time.
class Ancestry {
 public:
  /// What it means that an instance of some type is a user.
  struct UserType {
    bool is_parent = false;
    /// Too little is known of the type, so an answer that meets such a user may be incomplete.
    bool is_doubtful = false;
  };

  struct Answer {
    /// Each once, in the order in which a depth-first search meets them.
    std::span<const Index> instances;
    bool is_lasting = false;  ///< Otherwise the next question overwrites `instances`.
    bool is_doubtful = false;
    bool has_cycle = false;  ///< Among the instance and its ancestors. Only holders() tells.
  };

  /// `types` has each instance's place in `user_types`. `role` is null if holders() is not needed.
  /// The graph, `types` and the role must outlive this.
  Ancestry(const ReferenceGraph& graph, std::span<const std::uint32_t> types,
           std::vector<UserType> user_types, const Role* role);

  /// The instance, then its ancestors.
  Answer lineage(Index item);

  /// In constant time, once those of the ancestors are known.
  Answer holders(Index item);

 private:
  struct Entry {
    enum State : std::uint8_t { unfinished, listed, unlisted };

    std::uint32_t list : 28 = 0;  ///< In lists_, if it is listed.
    std::uint32_t state : 2 = unfinished;
    std::uint32_t is_doubtful : 1 = 0;
    std::uint32_t has_cycle : 1 = 0;
  };

  class LineageRecorder;
  class EntryMaker;

  UserType type_of(Index user) const { return user_types_[types_[user]]; }
  void make_entries(Index item);
  Entry merged_entry(Index item);
  void collect_direct_holders(Index item);
  void collect_list(std::uint32_t list);
  void collect(Index holder);
  void unmark(std::span<const Index> instances);

  const ReferenceGraph& graph_;
  std::span<const std::uint32_t> types_;
  std::vector<UserType> user_types_;
  const Role* role_;

  std::vector<Entry> entries_;     ///< By instance.
  std::vector<bool> is_searched_;  ///< By instance: its entry is made, or is being made.
  std::vector<std::span<const Index>> lists_ = {{}};
  Arena arena_;
  std::size_t room_;  ///< How many more holders the lists may have.

  std::vector<Index> lineage_;
  std::vector<Index> collected_;
  std::vector<bool> is_marked_;  ///< By instance; all false between uses.
};

}  // namespace stepdb::graph
