#include "graph/functions/term.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

namespace stepdb::graph {
namespace {

using express::ExpressionKind;

/// The literal or the declaration that the root of an expression names, as a number.
std::uint64_t subject_of(const express::Expression& root) {
  const auto address = [](const void* pointer) { return std::bit_cast<std::uintptr_t>(pointer); };
  switch (root.kind) {
    case ExpressionKind::integer:
    case ExpressionKind::instance:
      return static_cast<std::uint64_t>(root.integer);
    case ExpressionKind::real:
      return std::bit_cast<std::uint64_t>(root.real);
    case ExpressionKind::logical:
      return static_cast<std::uint64_t>(root.logical);
    case ExpressionKind::enumeration:
      return address(root.defined);
    case ExpressionKind::constant:
      return address(root.constant);
    case ExpressionKind::extent:
    case ExpressionKind::group:
    case ExpressionKind::constructor:
      return address(root.entity);
    case ExpressionKind::attribute:
      return address(root.attribute);
    case ExpressionKind::query:
      return address(root.variable);
    case ExpressionKind::call:
      return address(root.algorithm);
    default:
      return 0;
  }
}

auto spelling_of(const express::Expression& root) {
  const bool has_text = root.kind == ExpressionKind::string ||
                        root.kind == ExpressionKind::binary ||
                        root.kind == ExpressionKind::enumeration;
  return std::tuple(root.kind, root.op, root.upper_op, root.builtin, subject_of(root),
                    root.kind == ExpressionKind::attribute ? root.symbol : 0,
                    has_text ? root.text : std::string_view());
}

}  // namespace

bool Term::is_aggregate_variable() const {
  return (kind == Kind::parameter || kind == Kind::state) &&
         express::is_aggregate(express::underlying(*variable->type).kind);
}

bool Term::contains(const Term* part) const {
  return this == part ||
         std::ranges::any_of(operands, [&](const Term* each) { return each->contains(part); });
}

bool Term::always_evaluates(const Term* part) const {
  if (this == part) return true;
  if (is(ExpressionKind::query) || is(express::Operator::and_) || is(express::Operator::or_)) {
    return operands[0]->always_evaluates(part);
  }
  return std::ranges::any_of(operands,
                             [&](const Term* each) { return each->always_evaluates(part); });
}

bool Term::is_function_of(std::span<const Term* const> inputs,
                          const express::Algorithm& excluded) const {
  if (kind == Kind::bound || std::ranges::find(inputs, this) != inputs.end()) return true;
  return kind == Kind::syntax && !is_call_of(excluded) &&
         std::ranges::all_of(
             operands, [&](const Term* each) { return each->is_function_of(inputs, excluded); });
}

bool Term::reads_only_type_of(const Term* part) const {
  if (is(express::Builtin::typeof_) && operands[0] == part) return true;
  return this != part && std::ranges::all_of(operands, [&](const Term* each) {
           return each->reads_only_type_of(part);
         });
}

bool Terms::BySpelling::operator()(const Term& left, const Term& right) const {
  const auto order = std::tie(left.kind, left.variable, left.number, left.operands) <=>
                     std::tie(right.kind, right.variable, right.number, right.operands);
  if (std::is_neq(order) || left.kind != Term::Kind::syntax) return std::is_lt(order);
  return spelling_of(*left.syntax) < spelling_of(*right.syntax);
}

const Term* Terms::make(Term term) {
  term.size = 1;
  for (const Term* operand : term.operands) {
    term.size += operand->kind == Term::Kind::opaque ? max_size : operand->size;
  }
  return &*terms_.insert(term.size > max_size ? Term() : std::move(term)).first;
}

const Term* Terms::replace(const Term* term, const Term* from, const Term* to) {
  if (term == from) return to;
  if (!term->contains(from)) return term;
  Term changed = *term;
  for (const Term*& operand : changed.operands) operand = replace(operand, from, to);
  return make(std::move(changed));
}

}  // namespace stepdb::graph
