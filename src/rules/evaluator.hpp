#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "express/schema.hpp"
#include "graph/reference_graph.hpp"
#include "mapping/population.hpp"
#include "stepdb/value.hpp"

// Runs a schema's own rules, functions and derivations on a model, which it never changes.
// docs/evaluator.md has the semantics and the bounds, and docs/shortcuts.md the shortcuts.
//
// Make one Context for a model and one Evaluator for each thread. No result depends on which
// evaluator gives it, or on what that evaluator did before. Nothing here throws for a fault of the
// schema or the model: that is a result with a `failure`.

namespace stepdb::rules {

using part21::Index;

struct Options {
  /// Follows the text step by step, with no memo and no shortcut.
  bool is_literal = false;
  /// The bound on the steps of one evaluation; 0 for one that suits the model's size.
  std::uint64_t max_steps = 0;
};

class ModelFacts;

/// What the evaluators of one model share. The population must outlive it.
class Context {
 public:
  explicit Context(const mapping::Population& population, Options options = {});
  ~Context();

  const mapping::Population& population() const { return graph_.population(); }
  const express::Schema& schema() const { return population().schema(); }
  const graph::ReferenceGraph& graph() const { return graph_; }
  const Options& options() const { return options_; }

  /// The instances of an entity, subtypes included, in file order.
  std::span<const Index> extent(const express::Entity& entity) const;

  /// For the evaluator only.
  ModelFacts& model_facts() const { return *model_facts_; }

 private:
  graph::ReferenceGraph graph_;
  Options options_;
  std::unique_ptr<ModelFacts> model_facts_;
};

/// `unknown` is also `?`, and a FALSE that rests on an instance of which too little is known.
enum class Truth : std::uint8_t { false_, unknown, true_, not_evaluated };

struct Verdict {
  Truth truth = Truth::not_evaluated;
  std::string failure;  ///< Why it was not evaluated.
};

/// A value, or why there is none.
template <typename T>
struct Result {
  T value = {};
  std::string failure;  ///< Empty if it was evaluated.
};

/// A part of a rule, and its value: "SELF.magnitude" and "-1.0". Both are short, and one line.
struct Observation {
  std::string expression;
  std::string value;
};

/// Why a rule is FALSE.
struct Explanation {
  std::vector<Observation> observations;
  /// For `SIZEOF(QUERY(...)) = 0` and like forms: all the instances that should not have been
  /// selected, in file order.
  std::vector<Index> offenders;
};

/// A stored value, as the rules of a defined type see it.
struct TypedValue {
  /// The type of SELF: the one that has the rule, or one that is built on it.
  const express::DefinedType& type;
  /// With or without a `TYPE(...)` around it. It must live as long as the population.
  const part21::Value& value;
};

/// The values of a UNIQUE rule's attributes.
struct Key {
  /// Equal exactly when the values are instance equal. Nothing if a value is `?` or is otherwise
  /// equal to no other.
  std::optional<std::string> bytes;
};

/// For one thread at a time. It is quickest when it takes the instances in file order, and all the
/// rules of each together. Its context, and every rule and formula given to it, must outlive it.
class Evaluator {
 public:
  explicit Evaluator(const Context& context);
  ~Evaluator();

  /// A WHERE rule of one of the instance's entities.
  Verdict check(const express::WhereRule& rule, Index instance);
  /// A WHERE rule of a defined type.
  Verdict check(const express::WhereRule& rule, const TypedValue& self);
  /// A condition on the whole model, with no SELF.
  Verdict check(const express::WhereRule& rule);
  /// One clause of a global rule, after the rule's statements.
  Verdict check(const express::WhereRule& clause, const express::Algorithm& rule);

  /// For a rule that check() found FALSE. It costs about as much again.
  Explanation explain(const express::WhereRule& rule, Index instance);
  Explanation explain(const express::WhereRule& rule, const TypedValue& self);
  Explanation explain(const express::WhereRule& clause, const express::Algorithm& rule);

  /// A bound or width in the type of one of the instance's attributes. Nothing for `?`.
  Result<std::optional<std::int64_t>> bound(const express::Bound& bound, Index instance);

  /// The attributes below may be of any kind, and given by any of their declarations.
  Result<Key> key(std::span<const express::Attribute* const> attributes, Index instance);
  /// A short text for a message: "'bolt'", "#12", "[1.0, 0.0]"; "?" if it cannot be evaluated.
  std::string describe(const express::Attribute& attribute, Index instance);
  /// In these two, an instance's `_id` is `first_id` plus its index.
  Result<stepdb::Value> value(const express::Attribute& attribute, Index instance,
                              std::int64_t first_id);
  /// Of what compile_expression() gave.
  Result<stepdb::Value> value(const express::Formula& formula, std::int64_t first_id = 0);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepdb::rules
