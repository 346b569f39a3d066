#include "rules/explanation.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "rules/interpreter/analysis.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/setting.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"
#include "rules/values/rendering.hpp"

namespace stepdb::rules {
namespace {

using express::Builtin;
using express::Expression;
using express::ExpressionKind;
using express::Operator;

constexpr std::size_t max_observations = 6;
constexpr std::size_t max_expression_characters = 70;
constexpr std::size_t max_source_characters = 45;
/// How many calls deep an explanation looks.
constexpr int max_explained_calls = 2;

/// An expression's text on one line, without the spaces that line breaks leave inside names.
std::string spelling_of(const Expression& expression) {
  constexpr std::string_view joins_next = ".\\([";
  constexpr std::string_view joins_last = ".\\)]";
  std::string text;
  bool is_quoted = false;
  for (const char character : express::one_line(expression.source)) {
    if (!is_quoted && !text.empty()) {
      if (character == ' ' && joins_next.find(text.back()) != std::string_view::npos) continue;
      if (text.back() == ' ' && joins_last.find(character) != std::string_view::npos)
        text.pop_back();
    }
    is_quoted = is_quoted != (character == '\'');
    text += character;
  }
  return text;
}

/// Evaluates the parts of conditions that stand in one frame.
class Explainer {
 public:
  Explainer(Program& program, const Value& self, std::span<const Value> variables,
            Explanation& explanation, int calls)
      : program_(program),
        runtime_(program.runtime()),
        self_(self),
        variables_(variables.begin(), variables.end()),
        explanation_(explanation),
        calls_(calls) {}

  void explain(const Expression& condition) {
    if (condition.kind == ExpressionKind::unary && condition.op == Operator::not_) {
      explain(condition.operand(0));
    } else if (condition.kind == ExpressionKind::operation && condition.op >= Operator::and_ &&
               condition.op <= Operator::xor_) {
      explain_connective(condition);
    } else if (const std::optional<CountTest> test = as_count_test(condition)) {
      explain_count(*test);
    } else if (condition.kind == ExpressionKind::call) {
      explain_call(condition);
    } else if (const Expression* operand = typed_operand_of(condition)) {
      observe_type(*operand);
    } else if (condition.kind == ExpressionKind::operation ||
               condition.kind == ExpressionKind::interval ||
               condition.kind == ExpressionKind::builtin) {
      for (const Expression* part : condition.operands) observe(*part);
    } else {
      observe(condition);
    }
  }

 private:
  Value value_of(const Expression& expression) {
    return program_.code(expression, static_cast<std::uint32_t>(variables_.size()))
        .run(runtime_, self_, variables_);
  }

  /// "#1 (point)" takes the place of "#1".
  void note(std::string expression, std::string value) {
    expression = abbreviated(expression, max_expression_characters);
    std::vector<Observation>& all = explanation_.observations;
    for (Observation& earlier : all) {
      if (earlier.expression != expression) continue;
      if (value.starts_with(earlier.value + " (")) earlier.value = value;
      if (earlier.value == value || earlier.value.starts_with(value + " (")) return;
    }
    if (all.size() < max_observations && expression != value) {
      all.push_back({std::move(expression), std::move(value)});
    }
  }

  void observe(const Expression& expression) {
    const bool is_spelled_out =
        expression.kind == ExpressionKind::constructor &&
        std::all_of(expression.operands.begin(), expression.operands.end(),
                    [](const Expression* argument) { return is_literal(*argument); });
    if (is_literal(expression) || is_spelled_out) return;
    const Value value = value_of(expression);
    if (expression.kind == ExpressionKind::self && value.is_entity()) return;
    note(spelling_of(expression), to_brief_text(runtime_, value));
  }

  void observe_type(const Expression& expression) {
    const Value value = value_of(expression);
    std::string text = to_brief_text(runtime_, value);
    if (value.is(Kind::instance)) {
      text += " (" + printable(runtime_.population.instances[value.instance()].type->name) + ')';
    } else if (const express::DefinedType* type =
                   runtime_.schema_facts.shape(value.shape()).defined) {
      text += " (" + type->name + ')';
    }
    note(spelling_of(expression), std::move(text));
  }

  /// Where operands decide the result by themselves, the others are beside the point.
  void explain_connective(const Expression& condition) {
    const Logical decisive = condition.op == Operator::and_ ? Logical::false_ : Logical::true_;
    const bool is_decided =
        condition.op != Operator::xor_ && to_logical(value_of(condition)) == decisive;
    for (const Expression* operand : condition.operands) {
      if (!is_decided || surely_is(*operand, decisive)) explain(*operand);
    }
  }

  /// What the query selects. Where it is tested for selecting nothing, why it selects the first.
  void explain_count(const CountTest& test) {
    const Expression& query = *test.query;
    const std::string name(query.variable->name);
    const Value selected = selection_of(query);
    const std::string source = query.operand(0).kind == ExpressionKind::query
                                   ? "QUERY(...)"
                                   : spelling_of(query.operand(0));
    note("QUERY(" + name + " <* " + abbreviated(source, max_source_characters) + " | ...)",
         to_brief_text(runtime_, selected));
    const bool counts_limit = test.op == Operator::less || test.op == Operator::greater_equal;
    if (selected.size() == 0 || test.limit != (counts_limit ? 1 : 0)) return;

    for (const Value& element : selected.cell().items) {
      if (!is_inside_query_ && calls_ == 0 && element.is(Kind::instance)) {
        explanation_.offenders.push_back(element.instance());
      }
    }
    const Setting inside(is_inside_query_, true);
    const Value& first = variables_[query.variable->slot] = selected.cell().items.front();
    if (selected.size() > 1) note(name, to_brief_text(runtime_, first));
    explain(query.operand(1));
  }

  Value selection_of(const Expression& query) {
    const Value source = value_of(query.operand(0));
    Value selected = runtime_.heap.make(Kind::list);
    for (std::size_t place = 0; source.is_aggregate() && place < source.size(); ++place) {
      const Value& element = variables_[query.variable->slot] = element_at(runtime_, source, place);
      if (surely_is(query.operand(1), Logical::true_)) selected.cell().append(element);
    }
    return selected;
  }

  /// A part that is in doubt, or cannot be evaluated, is not to be blamed.
  bool surely_is(const Expression& condition, Logical wanted) {
    Logical result = Logical::unknown;
    runtime_.meter.is_doubtful = false;
    succeeds(runtime_, [&] { result = to_logical(value_of(condition)); });
    return result == wanted && !runtime_.meter.is_doubtful;
  }

  /// The arguments, then whatever made the function return what it did.
  void explain_call(const Expression& call) {
    if (const Expression* operand = typed_operand_of(call)) return observe_type(*operand);
    for (const Expression* argument : call.operands) {
      if (argument->kind != ExpressionKind::extent) observe(*argument);
    }
    Routine& routine = program_.routine(*call.algorithm);
    // The inside of a search says little, and may take long to reach.
    if (calls_ == max_explained_calls || routine.is_recognized()) return;
    const Slots slots(runtime_, routine.frame_size());
    for (std::size_t place = 0; place < call.operands.size(); ++place) {
      slots.values()[place] = value_of(call.operand(place));
    }
    Frame frame{runtime_, slots.values().data(), self_};
    routine.run(frame, [&] {
      if (frame.reason == nullptr || frame.reason->kind == ExpressionKind::variable) return;
      Explainer inner(program_, self_, slots.values().first(call.algorithm->frame_size),
                      explanation_, calls_ + 1);
      inner.observe_elements(*frame.reason);
      inner.explain(*frame.reason);
    });
  }

  /// Inside a function, `items[i]` says which instance a loop had come to.
  void observe_elements(const Expression& reason) {
    has_part(reason, [&](const Expression& part) {
      if (part.kind == ExpressionKind::index && part.operand(0).kind == ExpressionKind::variable &&
          part.operand(1).kind == ExpressionKind::variable && value_of(part).is(Kind::instance)) {
        observe(part);
      }
      return part.kind == ExpressionKind::query;
    });
  }

  Program& program_;
  Runtime& runtime_;
  const Value& self_;
  std::vector<Value> variables_;
  Explanation& explanation_;
  int calls_;
  bool is_inside_query_ = false;
};

}  // namespace

void explain_condition(Program& program, const Expression& condition, const Value& self,
                       std::span<const Value> variables, Explanation& explanation) {
  Explainer(program, self, variables, explanation, 0).explain(condition);
}

}  // namespace stepdb::rules
