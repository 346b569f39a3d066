#pragma once

#include <vector>

#include "express/resolving/draft.hpp"

namespace stepdb::express {

/// What an expression can see, apart from its own variables.
struct Surroundings {
  const Namespace* names = nullptr;
  const Entity* entity = nullptr;        ///< SELF, in an entity.
  const DefinedType* type = nullptr;     ///< SELF, in a defined type.
  const Algorithm* algorithm = nullptr;  ///< Its parameters, its locals and its frame.
  bool is_ad_hoc = false;                ///< Given by a user, who may name instances and extents.
};

/// Turns the names in the expressions of one frame into what they stand for. A flaw is reported as
/// a warning, and its node becomes invalid.
///
/// It follows declared types as far as they are plain to see, for one purpose: two supertypes may
/// each have an attribute `name`, and only the declared type of `x` says which of them `x.name` is.
class Resolver {
 public:
  Resolver(const Schema::Contents& contents, Arena& arena, Problems& problems,
           const Surroundings& surroundings);

  /// What is known of a value's type: it is `type`, or an instance of `entity`, or, for an extent,
  /// a set of those.
  struct Known {
    const Type* type = nullptr;
    const Entity* entity = nullptr;
    bool is_extent = false;
  };

  Known resolve(const Expression& expression);
  void resolve_procedure_call(const Expression& call);
  /// The same as resolve(), for what must be a variable or a part of one.
  Known resolve_target(const Expression& target);

  /// Gives a variable a slot, and makes it visible until the matching leave().
  void enter(const Variable& variable, Known known);
  void leave() { variables_.pop_back(); }
  std::uint32_t frame_size() const { return frame_size_; }

  /// Reports a flaw, and returns a node that stands for it.
  Expression& flawed(const Flaw& flaw);

 private:
  struct Visible {
    const Variable* variable = nullptr;
    Known known;
  };

  Known resolve_node(Expression& node);
  void resolve_operands(const Expression& node);
  Known resolve_name(Expression& node);
  Known resolve_declared_name(Expression& node);
  Known resolve_self(Expression& node);
  Known resolve_call(Expression& node, AlgorithmKind wanted);
  Known resolve_constructor(Expression& node, const Entity& entity);
  Known resolve_attribute(Expression& node);
  bool resolve_qualified_item(Expression& node);
  Known resolve_group(Expression& node);
  Known resolve_query(Expression& node);

  Visible find_variable(Symbol symbol) const;
  bool has_arguments(Expression& call, std::size_t count);
  Known reject(Expression& node, const Flaw& flaw);

  const Schema::Contents& contents_;
  Arena& arena_;
  Problems& problems_;
  Surroundings around_;
  std::vector<Visible> variables_;  ///< Those of QUERY, REPEAT and ALIAS, the innermost last.
  std::uint32_t frame_size_;
  int height_ = 0;
};

}  // namespace stepdb::express
