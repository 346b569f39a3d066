#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "express/compiler.hpp"
#include "rules/evaluator.hpp"
#include "stepdb/validation.hpp"

namespace stepdb::rules {

/// Throws a usage error that names the line of the first flaw.
std::vector<SeverityRule> parse_severities(std::string_view bytes, const std::string& file_name);

/// What exceptions.txt says.
const std::vector<SeverityRule>& built_in_exceptions();

/// Whether its pattern and its schema's suit. The rest may still keep it from applying.
bool is_for(const SeverityRule& entry, const std::string& schema, const std::string& rule);

/// Finds the entry that applies to a finding of one model.
class Exceptions {
 public:
  /// What a condition is taken for if it names something that the model's schema lacks.
  enum class Misfit : std::uint8_t { false_, usage_error };

  /// The entries, the context and the report must outlive it.
  Exceptions(const std::vector<SeverityRule>& entries, Misfit misfit, const Context& context,
             const Report& report)
      : entries_(entries), misfit_(misfit), context_(context), report_(report) {}

  /// Of those that apply, one for the instance goes before one for the rule, and that before a
  /// pattern; then the first does. A condition must hold for each of the `subjects`, which are the
  /// finding's instance or offenders. Null if none applies.
  const SeverityRule* find(const Finding& finding, std::span<const Index> subjects);

 private:
  /// By instance, or by nothing for those that are for all.
  using Candidates = std::map<std::optional<std::uint64_t>, std::vector<const SeverityRule*>>;
  struct Condition {
    express::CompiledExpression expression;
    express::WhereRule rule;
  };

  const Candidates& candidates_for(const std::string& rule);
  bool holds(const SeverityRule& entry, const Finding& finding, std::span<const Index> subjects);
  const express::WhereRule* condition_of(const SeverityRule& entry, const express::Entity* self);

  const std::vector<SeverityRule>& entries_;
  Misfit misfit_;
  const Context& context_;
  const Report& report_;
  std::map<std::string, Candidates> candidates_;  ///< By rule.
  std::map<std::pair<const SeverityRule*, const express::Entity*>, std::optional<Condition>>
      conditions_;
  std::optional<Evaluator> evaluator_;  ///< Last, since it refers to the conditions.
};

}  // namespace stepdb::rules
