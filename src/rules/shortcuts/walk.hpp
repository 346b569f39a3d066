#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "graph/functions/search.hpp"
#include "rules/shortcuts/fragment.hpp"
#include "rules/shortcuts/search_graph.hpp"

namespace stepdb::rules {

/// A graph::Route that can be followed in a model. It evaluates the function's own expressions, and
/// so raises the doubt that the function would.
class Walk {
 public:
  Walk(Program& program, const graph::Route& route,
       std::span<const graph::Term* const> constants = {});

  /// Appends the node of each place that the route leads to, with `tag` added. False if the text
  /// would meet something that the graph has no node for.
  bool follow(const Value& from, std::vector<Node>& ends, Node tag = 0,
              std::span<const Value> constants = {});

  /// Whether the route leads anywhere. It fails where follow() would be false.
  bool admits(const Value& from);

 private:
  struct Stage {
    Stage(Program& program, const graph::Clause& written,
          std::span<const graph::Term* const> inputs);

    graph::Clause clause;  ///< Without its terms.
    Fragment value;
    std::size_t place;  ///< Of a loop's element among the inputs.
  };

  bool follow_from(std::size_t stage, std::span<Value> inputs, std::vector<Node>& ends, Node tag);

  Runtime& runtime_;
  std::deque<Stage> stages_;
  std::optional<Fragment> to_;
  std::size_t input_count_ = 0;
};

/// Follows each walk from a node, and is false if any of them is.
bool follow_all(std::deque<Walk>& walks, Node from, std::vector<Node>& ends,
                std::span<const Value> constants = {});

}  // namespace stepdb::rules
