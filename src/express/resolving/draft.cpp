#include "express/resolving/draft.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::express {
namespace {

const char* describe(const Declaration& declaration) {
  if (declaration.entity != nullptr) return "an entity";
  if (declaration.type != nullptr) return "a defined type";
  if (declaration.constant != nullptr) return "a constant";
  if (declaration.algorithm->kind == AlgorithmKind::function) return "a function";
  return declaration.algorithm->kind == AlgorithmKind::rule ? "a rule" : "a procedure";
}

}  // namespace

Flaw not_found(const Schema::Contents& contents, const Namespace& names, Name name,
               std::string_view what) {
  if (const Declaration other = contents.find(names, name)) {
    return {Problem::wrong_kind, name,
            fmt::format("'{}' is {}, where {} is needed", name, describe(other), what)};
  }
  std::string message = fmt::format("'{}' is not declared as {}", name, what);
  for (const Scope* scope : contents.scopes.list()) {
    if (contents.find(contents.scope_names[scope->index], name)) {
      message += fmt::format("; schema {} has it, but it is not interfaced here", scope->name);
      break;
    }
  }
  return {Problem::undefined_name, name, message};
}

void report_not_found(Draft& draft, Flaw flaw) {
  if (flaw.problem == Problem::undefined_name && !draft.problems.is_full()) {
    std::vector<std::string> names;
    for (const Entity& entity : draft.contents.entities) names.push_back(entity.name);
    for (const DefinedType& type : draft.contents.types) names.push_back(type.name);
    const bool is_elsewhere =
        std::find(names.begin(), names.end(), to_lower(flaw.source)) != names.end();
    if (!is_elsewhere) flaw.message += did_you_mean(flaw.source, names);
  }
  draft.problems.error(std::move(flaw));
}

std::optional<Flaw> resolve_type(const Schema::Contents& contents, const Namespace& names,
                                 const Type& type) {
  if (type.element != nullptr) return resolve_type(contents, names, *type.element);
  if (type.kind != TypeKind::defined || type.defined != nullptr) return std::nullopt;
  const Declaration found = contents.find(names, type.source);
  Type& named = edit(type);
  named.entity = found.entity;
  named.defined = found.type;
  if (found.type != nullptr) return std::nullopt;
  named.kind = found.entity != nullptr ? TypeKind::entity : TypeKind::generic;
  if (found.entity != nullptr) return std::nullopt;
  return not_found(contents, names, type.source, "a type or an entity");
}

Expression& invalid_expression(Arena& arena, const Flaw& flaw) {
  auto& expression = create<Expression>(arena);
  expression.text = arena.copy(flaw.message);
  expression.source = flaw.source;
  return expression;
}

void spoil(Algorithm& algorithm, Arena& arena, const Flaw& flaw) {
  auto& statement = create<Statement>(arena);
  statement.kind = StatementKind::call;
  statement.value = &invalid_expression(arena, flaw);
  statement.source = flaw.source;
  const Statement* const only = &statement;
  algorithm.body = arena.copy(Block(&only, 1));
  algorithm.locals.clear();

  // Nothing of its heading is resolved any further, so nothing of it may stay half resolved.
  const Type& generic = create<Type>(arena);
  for (const Variable* parameter : algorithm.parameters) edit(*parameter).type = &generic;
  algorithm.frame_size = static_cast<std::uint32_t>(algorithm.parameters.size());
  if (algorithm.kind == AlgorithmKind::function) algorithm.result = &generic;

  // A rule with no clause would pass for one that holds.
  if (algorithm.kind == AlgorithmKind::rule && algorithm.where_rules.empty()) {
    algorithm.where_rules.push_back({"wr1", {}, flaw.source});
  }
  for (WhereRule& rule : algorithm.where_rules) rule.condition = {statement.value};
}

bool is_spoiled(const Algorithm& algorithm) {
  if (algorithm.body.size() != 1 || !algorithm.locals.empty()) return false;
  const Statement& only = *algorithm.body.front();
  return only.kind == StatementKind::call && only.value->kind == ExpressionKind::invalid;
}

}  // namespace stepdb::express
