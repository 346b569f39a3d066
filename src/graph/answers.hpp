#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "graph/cycles/cycles.hpp"
#include "graph/neighbours.hpp"

// The questions that a user asks about a stored model's references. They take the file's instance
// numbers and names as typed, and throw if the model or its schema has no such thing. The answers
// are plain data, which outlives the reader.

namespace stepdb::graph {

/// An instance as a user knows it.
struct NamedInstance {
  std::uint64_t number = 0;
  std::string type;  ///< Empty for a number that the file does not define.
};

struct ReferencesQuestion {
  Direction direction = Direction::uses;
  std::vector<std::string> roles;  ///< As for RoleFilter; none for all.
  bool is_transitive = false;
};

struct ReachedInstance {
  NamedInstance instance;
  std::string role;           ///< Of the reference between it and `through`.
  std::uint32_t depth = 1;    ///< The length of the shortest chain to it.
  std::uint64_t through = 0;  ///< The instance before it on that chain.
};

/// The references that an instance holds, in written order and even if they dangle, or those that
/// lead to it, by source. A transitive question has each instance once, nearest first.
class References {
 public:
  /// Only checks the question, so that a caller can refuse it before printing anything.
  References(store::InstanceReader& reader, std::uint64_t number,
             const ReferencesQuestion& question);

  /// The answer may be as large as the model, so it is not collected. The reader must still live.
  void for_each(const std::function<void(const ReachedInstance&)>& visit) const;

 private:
  store::InstanceReader& reader_;
  Index instance_;
  RoleFilter roles_;
  Direction direction_;
  bool is_transitive_;
};

/// One reference of a path or a cycle, and the instance that it arrives at.
struct ChainStep {
  NamedInstance instance;
  std::string role;
  /// `uses` if the instance before uses this one; `users` if it is used in this one.
  Direction direction = Direction::uses;
};

struct Chain {
  NamedInstance start;
  std::vector<ChainStep> steps;
};

struct PathQuestion {
  bool is_directed = false;          ///< Follow references only from user to used.
  std::vector<std::string> avoided;  ///< Entities to pass through no instance of.
};

/// The chain that shortest_path() prefers; nothing if there is none.
std::optional<Chain> path_between(store::InstanceReader& reader, std::uint64_t from,
                                  std::uint64_t to, const PathQuestion& question = {});

struct CyclesQuestion {
  std::vector<std::string> relations;  ///< To check besides the schema's: "ENTITY:FROM:TO".
  bool lists_intended = false;
};

struct NamedCycle {
  CycleKind kind = CycleKind::reference;
  Chain chain;                           ///< Its last step arrives at its start.
  std::vector<std::uint64_t> entangled;  ///< As in Cycle.
};

struct CyclesAnswer {
  std::vector<NamedCycle> cycles;
  bool has_faults = false;            ///< There is a cycle that the schema does not intend.
  std::size_t unlisted_intended = 0;  ///< How many intended cycles were left out.
  /// How many instances have entities that the schema lacks. Relationships among them were not
  /// followed.
  std::size_t unknown_instances = 0;
};

/// The reader must have been opened with Depth::everything, or the schema's functions are not seen.
CyclesAnswer cycles_of(store::InstanceReader& reader, const CyclesQuestion& question = {});

}  // namespace stepdb::graph
