// Everything that is evaluated: rules, derivations, bounds, constants and algorithms.

#include "express/resolving/resolver.hpp"

namespace stepdb::express {
namespace {

/// Calls `visit` with each bound or width of a type that is written as an expression.
template <typename Visit>
void for_each_computed_bound(const Type& type, Visit visit) {
  for (const Type* level = &type; level != nullptr; level = level->element) {
    for (const Bound* bound : {&level->lower, &level->upper, &level->width}) {
      if (bound->expression != nullptr) visit(edit(*bound));
    }
  }
}

/// Resolves an algorithm's statements and everything else that runs in its frame.
class AlgorithmResolver {
 public:
  AlgorithmResolver(Draft& draft, const AlgorithmDraft& each)
      : algorithm_(*each.algorithm),
        resolver_(draft.contents, draft.contents.arena, draft.problems,
                  {.names = &each.names, .algorithm = each.algorithm}) {}

  void resolve() {
    resolve_variables(algorithm_.parameters);
    resolve_variables(algorithm_.locals);
    if (algorithm_.result != nullptr) resolve_bounds(*algorithm_.result);
    resolve(algorithm_.body);
    for (const WhereRule& rule : algorithm_.where_rules) resolve(rule.condition.expression);
    algorithm_.frame_size = resolver_.frame_size();
    for (WhereRule& rule : algorithm_.where_rules)
      rule.condition.frame_size = algorithm_.frame_size;
  }

 private:
  void resolve(const Expression* expression) {
    if (expression != nullptr) resolver_.resolve(*expression);
  }

  void resolve_bounds(const Type& type) {
    for_each_computed_bound(type, [&](const Bound& bound) { resolve(bound.expression); });
  }

  void resolve_variables(const std::vector<const Variable*>& variables) {
    const Type* shared = nullptr;  // Variables declared together share a type and an initializer.
    for (const Variable* variable : variables) {
      if (variable->type == shared) continue;
      shared = variable->type;
      resolve_bounds(*variable->type);
      resolve(variable->initializer);
    }
  }

  void resolve(Block block) {
    for (const Statement* statement : block) resolve(edit(*statement));
  }

  void resolve(Statement& statement) {
    switch (statement.kind) {
      case StatementKind::call:
        return resolver_.resolve_procedure_call(*statement.value);
      case StatementKind::repeat:
        return resolve_repeat(statement);
      case StatementKind::alias:
        resolver_.enter(*statement.variable, resolver_.resolve_target(*statement.target));
        resolve(statement.body);
        return resolver_.leave();
      case StatementKind::escape:
      case StatementKind::skip:
        if (loop_depth_ == 0) reject(statement, "ESCAPE and SKIP belong inside a REPEAT");
        return;
      case StatementKind::return_:
        return resolve_return(statement);
      default:
        return resolve_parts(statement);
    }
  }

  void resolve_parts(const Statement& statement) {
    if (statement.target != nullptr) resolver_.resolve_target(*statement.target);
    resolve(statement.value);
    resolve(statement.body);
    for (const CaseBranch& branch : statement.branches) {
      for (const Expression* label : branch.labels) resolve(label);
      resolve(branch.body);
    }
    resolve(statement.otherwise);
  }

  void resolve_repeat(const Statement& statement) {
    const Loop& loop = *statement.loop;
    for (const Expression* control : {loop.from, loop.to, loop.by}) resolve(control);
    if (loop.variable != nullptr) resolver_.enter(*loop.variable, {});
    resolve(loop.while_);
    resolve(loop.until);
    ++loop_depth_;
    resolve(statement.body);
    --loop_depth_;
    if (loop.variable != nullptr) resolver_.leave();
  }

  void resolve_return(Statement& statement) {
    if (algorithm_.kind == AlgorithmKind::function) {
      if (statement.value == nullptr) return reject(statement, "a function must RETURN a value");
      resolve(statement.value);
    } else if (statement.value != nullptr) {
      reject(statement, "only a function can RETURN a value");
    }
  }

  void reject(Statement& statement, const char* message) {
    statement.kind = StatementKind::call;
    statement.value = &resolver_.flawed({Problem::misplaced, statement.source, message});
  }

  Algorithm& algorithm_;
  Resolver resolver_;
  int loop_depth_ = 0;
};

/// Returns the size of the expression's frame.
std::uint32_t resolve_alone(Draft& draft, const Surroundings& around,
                            const Expression& expression) {
  Resolver resolver(draft.contents, draft.contents.arena, draft.problems, around);
  resolver.resolve(expression);
  return resolver.frame_size();
}

void resolve_formula(Draft& draft, const Surroundings& around, const Formula& formula) {
  if (formula.expression == nullptr) return;
  edit(formula).frame_size = resolve_alone(draft, around, *formula.expression);
}

void resolve_bounds(Draft& draft, const Surroundings& around, const Type& type) {
  for_each_computed_bound(type, [&](Bound& bound) {
    if (draft.contents.has_rules) {
      bound.frame_size = resolve_alone(draft, around, *bound.expression);
    } else {
      bound.expression = &invalid_expression(
          draft.contents.arena,
          {Problem::misplaced, bound.expression->source, "the schema's rules were not compiled"});
    }
  });
}

void resolve_entity(Draft& draft, const EntityDraft& each) {
  const Surroundings around{.names = each.names, .entity = each.entity};
  const Type* shared = nullptr;  // Attributes declared together share a type.
  for (const Attribute* attribute : each.entity->attributes) {
    if (attribute->type != shared) resolve_bounds(draft, around, *attribute->type);
    shared = attribute->type;
    resolve_formula(draft, around, attribute->derivation);
  }
  for (const WhereRule& rule : each.entity->where_rules) {
    resolve_formula(draft, around, rule.condition);
  }
}

void resolve_defined_type(Draft& draft, const TypeDraft& each) {
  resolve_bounds(draft, {.names = each.names}, *each.type->type);
  for (const WhereRule& rule : each.type->where_rules) {
    resolve_formula(draft, {.names = each.names, .type = each.type}, rule.condition);
  }
}

/// The types that other bodies rely on. Returns the first flaw among them.
std::optional<Flaw> resolve_heading(const Draft& draft, const AlgorithmDraft& each) {
  Algorithm& algorithm = *each.algorithm;
  for (const Name name : each.extents) {
    const Entity* entity = draft.contents.find(each.names, name).entity;
    if (entity == nullptr) return not_found(draft.contents, each.names, name, "an entity");
    algorithm.extents.push_back(entity);
  }
  for (const auto* variables : {&algorithm.parameters, &algorithm.locals}) {
    for (const Variable* variable : *variables) {
      if (auto flaw = resolve_type(draft.contents, each.names, *variable->type)) return flaw;
    }
  }
  if (algorithm.result == nullptr) return std::nullopt;
  return resolve_type(draft.contents, each.names, *algorithm.result);
}

void resolve_headings(Draft& draft) {
  Schema::Contents& contents = draft.contents;
  for (const AlgorithmDraft& each : draft.algorithms) {
    const std::optional<Flaw> flaw = resolve_heading(draft, each);
    const Algorithm* parent = each.algorithm->parent;
    if (flaw) {
      draft.problems.warning(*flaw);
      spoil(*each.algorithm, contents.arena, *flaw);
    } else if (parent != nullptr && is_spoiled(*parent)) {
      spoil(*each.algorithm, contents.arena, {Problem::misplaced, {}, "its parent is flawed"});
    }
  }
  for (Constant& constant : contents.constants) {
    const Namespace& names = contents.scope_names[constant.scope->index];
    if (const std::optional<Flaw> flaw = resolve_type(contents, names, *constant.type)) {
      draft.problems.warning(*flaw);
      constant.value.expression = &invalid_expression(contents.arena, *flaw);
    }
  }
}

}  // namespace

void resolve_bodies(Draft& draft) {
  resolve_headings(draft);
  for (const Constant& constant : draft.contents.constants) {
    const Surroundings around{.names = &draft.contents.scope_names[constant.scope->index]};
    resolve_bounds(draft, around, *constant.type);
    resolve_formula(draft, around, constant.value);
  }
  for (const TypeDraft& each : draft.types) resolve_defined_type(draft, each);
  for (const EntityDraft& each : draft.entities) resolve_entity(draft, each);
  for (const AlgorithmDraft& each : draft.algorithms) {
    if (!is_spoiled(*each.algorithm)) AlgorithmResolver(draft, each).resolve();
  }
}

}  // namespace stepdb::express
