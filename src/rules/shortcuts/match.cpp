#include "rules/shortcuts/match.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "rules/interpreter/analysis.hpp"
#include "rules/shortcuts/normal_form.hpp"
#include "rules/shortcuts/outlines.hpp"

namespace stepdb::rules {
namespace {

using express::Algorithm;
using express::Expression;
using express::ExpressionKind;
using express::Statement;
using express::StatementKind;
using express::TypeKind;
using express::Variable;

/// Whether a declared type would treat instances, and aggregates of them, as the outline's does.
bool is_same_sort(const express::Type* wanted, const express::Type* found) {
  if (wanted == nullptr || found == nullptr) return wanted == found;
  const express::Type& type = express::underlying(*found);
  if (!express::is_aggregate(wanted->kind)) return !express::is_aggregate(type.kind);
  if (wanted->kind == TypeKind::aggregate) {
    return express::is_aggregate(type.kind) && type.kind != TypeKind::array;
  }
  return type.kind == wanted->kind && is_same_sort(wanted->element, type.element);
}

/// The bits of whichever member of its union an expression uses.
std::uint64_t payload_of(const Expression& expression) {
  if (expression.kind == ExpressionKind::logical)
    return static_cast<std::uint64_t>(expression.logical);
  std::uint64_t bits = 0;
  if (expression.kind != ExpressionKind::query)
    std::memcpy(&bits, &expression.integer, sizeof bits);
  return bits;
}

/// In every pair of arguments below, the outline's part comes first.
class Matcher {
 public:
  Matcher(const Algorithm& outline, const Algorithm& function, Holes& holes)
      : outline_(outline), function_(function), holes_(holes) {}

  bool matches() {
    if (function_.kind != express::AlgorithmKind::function || function_.parent != nullptr ||
        outline_.parameters.size() != function_.parameters.size() ||
        !is_same_sort(outline_.result, function_.result)) {
      return false;
    }
    for (std::size_t place = 0; place < outline_.parameters.size(); ++place) {
      if (!pair(outline_.parameters[place], function_.parameters[place])) return false;
    }
    const NormalBody wanted = normal_form(outline_);
    const NormalBody found = normal_form(function_);
    std::span<const Statement> rest = wanted.statements;
    for (const auto& [local, value] : found.initial_values) {
      if (rest.empty() || rest[0].kind != StatementKind::assignment ||
          !expressions(rest[0].value, value) || !pair(rest[0].target->variable, local)) {
        return false;
      }
      rest = rest.subspan(1);
    }
    return sequences(rest, found.statements) &&
           std::all_of(wanted.literals.begin(), wanted.literals.end(), [&](const auto& literal) {
             const auto other = found.literals.find(variables_[literal.first]);
             return other != found.literals.end() && expressions(literal.second, other->second);
           });
  }

 private:
  /// Variables correspond one to one.
  bool pair(const Variable* wanted, const Variable* found) {
    if (const auto known = variables_.find(wanted); known != variables_.end()) {
      return known->second == found;
    }
    const auto is_taken = [&](const auto& entry) { return entry.second == found; };
    if (std::any_of(variables_.begin(), variables_.end(), is_taken)) return false;
    variables_[wanted] = found;
    return is_same_sort(wanted->type, found->type);
  }

  bool sequences(std::span<const Statement> wanted, std::span<const Statement> found) {
    return std::equal(
        wanted.begin(), wanted.end(), found.begin(), found.end(),
        [&](const Statement& one, const Statement& other) { return statements(one, other); });
  }

  bool statements(const Statement& wanted, const Statement& found) {
    return wanted.kind == found.kind && expressions(wanted.value, found.value) &&
           expressions(wanted.target, found.target) &&
           (wanted.loop == nullptr || loops(*wanted.loop, *found.loop)) &&
           sequences(normal_form(wanted.body), normal_form(found.body)) &&
           sequences(normal_form(wanted.otherwise), normal_form(found.otherwise));
  }

  bool loops(const express::Loop& wanted, const express::Loop& found) {
    if (wanted.variable == nullptr) {
      return found.variable == nullptr && expressions(wanted.while_, found.while_) &&
             expressions(wanted.until, found.until);
    }
    const Variable* counted = counted_variable(found);
    return counted != nullptr && pair(counted_variable(wanted), counted) &&
           pair(wanted.variable, found.variable);
  }

  bool expressions(const Expression* wanted, const Expression* found) {
    if (wanted == nullptr || found == nullptr) return wanted == found;
    if (wanted->kind == ExpressionKind::call && is_hole(*wanted->algorithm)) {
      return fills(*wanted, *found);
    }
    if (wanted->kind == ExpressionKind::indeterminate) {
      return found->kind == ExpressionKind::variable && found->variable->type == nullptr;
    }
    return wanted->kind == found->kind && heads(*wanted, *found) &&
           std::equal(wanted->operands.begin(), wanted->operands.end(), found->operands.begin(),
                      found->operands.end(), [&](const Expression* one, const Expression* other) {
                        return expressions(one, other);
                      });
  }

  /// Two expressions of one kind, apart from their operands.
  bool heads(const Expression& wanted, const Expression& found) {
    switch (wanted.kind) {
      case ExpressionKind::variable:
      case ExpressionKind::query:
        return pair(wanted.variable, found.variable);
      case ExpressionKind::call:
        if (wanted.algorithm == &outline_) return found.algorithm == &function_;
        return Matcher(*wanted.algorithm, *found.algorithm, holes_).matches();
      case ExpressionKind::builtin:
        return wanted.builtin == found.builtin;
      case ExpressionKind::unary:
      case ExpressionKind::operation:
        return wanted.op == found.op;
      case ExpressionKind::string:
        return wanted.text == found.text;
      case ExpressionKind::integer:
      case ExpressionKind::logical:
        return payload_of(wanted) == payload_of(found);
      default:
        return true;
    }
  }

  bool fills(const Expression& call, const Expression& found) {
    Hole hole{&found, function_.frame_size};
    std::vector<const Variable*> own_variables;
    const auto calls_back = [&](const Expression& part) {
      return part.kind == ExpressionKind::call && part.algorithm == &function_;
    };
    if (!is_pure(found) || has_part(found, calls_back) ||
        !spell(call, found, hole, own_variables)) {
      return false;
    }
    return holes_.try_emplace(call.algorithm->name, hole).first->second.spelling == hole.spelling;
  }

  /// False if `part` reads a variable other than through the arguments of `call`.
  bool spell(const Expression& call, const Expression& part, Hole& hole,
             std::vector<const Variable*>& own_variables) {
    for (std::uint32_t place = 0; place < call.operands.size(); ++place) {
      if (!expressions(call.operands[place], &part)) continue;
      hole.arguments[&part] = place;
      hole.spelling += '$' + std::to_string(place);
      return true;
    }
    if (part.kind == ExpressionKind::query) own_variables.push_back(part.variable);
    if (part.kind == ExpressionKind::variable) {
      const auto own = std::find(own_variables.begin(), own_variables.end(), part.variable);
      hole.spelling += '@' + std::to_string(own - own_variables.begin());
      return own != own_variables.end();
    }
    const bool has_text = part.kind == ExpressionKind::string ||
                          part.kind == ExpressionKind::binary ||
                          part.kind == ExpressionKind::enumeration;
    const std::string_view text = has_text ? part.text : std::string_view();
    const std::uint64_t symbol = part.kind == ExpressionKind::attribute ? part.symbol : 0;
    hole.spelling +=
        fmt::format("({} {} {} {} {} {} {}:{}", static_cast<int>(part.kind),
                    static_cast<int>(part.op), static_cast<int>(part.upper_op),
                    static_cast<int>(part.builtin), symbol, payload_of(part), text.size(), text);
    for (const Expression* operand : part.operands) {
      if (!spell(call, *operand, hole, own_variables)) return false;
    }
    hole.spelling += ')';
    return true;
  }

  const Algorithm& outline_;
  const Algorithm& function_;
  Holes& holes_;
  std::map<const Variable*, const Variable*> variables_;
};

}  // namespace

bool Hole::reads_only_types() const {
  std::size_t typed = 0;
  has_part(*expression, [&](const Expression& part) {
    if (is_builtin(part, express::Builtin::typeof_)) typed += arguments.count(&part.operand(0));
    return false;
  });
  return typed == arguments.size();
}

std::optional<Holes> match_outline(std::string_view outline, const Algorithm& function) {
  Holes holes;
  if (!Matcher(outline_named(outline), function, holes).matches()) return std::nullopt;
  return holes;
}

}  // namespace stepdb::rules
