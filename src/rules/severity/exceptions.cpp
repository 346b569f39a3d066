#include "rules/severity/exceptions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/embedded.hpp"
#include "base/io/input.hpp"
#include "base/text.hpp"
#include "rules/severity/entries.hpp"
#include "rules/validation/validate.hpp"
#include "stepdb/codes.hpp"

namespace stepdb::rules {
namespace {

SeverityRule severity_rule_of(const RuleEntry& entry, std::string_view subject) {
  const auto flaw = [&](const std::string& message) {
    return Error(Failure::usage, codes::bad_severity, message, entry.place);
  };
  const std::string_view text = entry.text;
  const std::string_view word = text.substr(0, text.find_first_of(" ,;:"));
  const std::optional<Severity> severity = severity_named(to_lower(word));
  if (!severity) {
    throw flaw(
        fmt::format("'{}' is no severity: choose error, warning or note", abbreviated(word, 60)));
  }
  const std::size_t mark = subject.find('#');
  const bool has_number = mark != std::string_view::npos;
  SeverityRule rule{
      .rule = to_lower(subject.substr(0, mark)),
      .instance = has_number ? parse_unsigned(subject.substr(mark + 1)) : std::nullopt,
      .severity = *severity,
      .reason = printable(trim(text.substr(std::min(word.size() + 1, text.size())))),
      .schema = entry.field("schema"),
      .rule_text = entry.field("text"),
      .condition = entry.field("if"),
      .place = entry.place};
  // With any other character in it, a name would match nothing and go unnoticed.
  const bool is_name = rule.rule.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-!*?") ==
                       std::string::npos;
  if (rule.rule.empty() || !is_name || (has_number && !rule.instance))
    throw flaw(fmt::format("'{}' is neither RULE nor RULE#NUMBER", abbreviated(subject, 60)));
  for (const auto& [key, value] : entry.fields) {
    if (value.empty()) throw flaw(fmt::format("nothing follows '{}:'", key));
  }
  return rule;
}

std::string squeezed(std::string_view express) {
  std::string text = to_lower(express);
  std::erase(text, ' ');
  return text;
}

}  // namespace

std::vector<SeverityRule> parse_severities(std::string_view bytes, const std::string& file_name) {
  std::vector<SeverityRule> rules;
  for (const RuleEntry& entry : parse_entries(bytes, file_name, {"schema", "text", "if"})) {
    for (const std::string& subject : entry.rules) {
      rules.push_back(severity_rule_of(entry, subject));
    }
  }
  return rules;
}

const std::vector<SeverityRule>& built_in_exceptions() {
  static const std::vector<SeverityRule> exceptions = parse_severities(
      embedded_files("src/rules/severity/exceptions.txt").at(0).text, "exceptions.txt");
  return exceptions;
}

bool is_for(const SeverityRule& entry, const std::string& schema, const std::string& rule) {
  return matches_rule(entry.rule, rule) &&
         (entry.schema.empty() || matches_rule(entry.schema, schema));
}

const Exceptions::Candidates& Exceptions::candidates_for(const std::string& rule) {
  const auto [known, is_new] = candidates_.try_emplace(rule);
  if (!is_new) return known->second;
  const auto found = report_.rule_texts.find(rule);
  const std::string text = found == report_.rule_texts.end() ? "" : squeezed(found->second);
  for (const bool is_exact : {true, false}) {
    for (const SeverityRule& entry : entries_) {
      if ((entry.rule == rule) == is_exact && is_for(entry, report_.schema, rule) &&
          text.find(squeezed(entry.rule_text)) != std::string::npos) {
        known->second[entry.instance].push_back(&entry);
      }
    }
  }
  return known->second;
}

const SeverityRule* Exceptions::find(const Finding& finding, std::span<const Index> subjects) {
  const Candidates& candidates = candidates_for(finding.rule);
  const auto first_for = [&](std::optional<std::uint64_t> instance) -> const SeverityRule* {
    const auto found = candidates.find(instance);
    if (found == candidates.end()) return nullptr;
    for (const SeverityRule* entry : found->second) {
      if (entry->condition.empty() || holds(*entry, finding, subjects)) return entry;
    }
    return nullptr;
  };
  const SeverityRule* own = finding.instance ? first_for(finding.instance) : nullptr;
  return own != nullptr ? own : first_for(std::nullopt);
}

bool Exceptions::holds(const SeverityRule& entry, const Finding& finding,
                       std::span<const Index> subjects) {
  Evaluator& evaluator = evaluator_ ? *evaluator_ : evaluator_.emplace(context_);
  if (subjects.empty()) {
    // Which instances such a rule would have blamed is not known.
    if (finding.outcome != Outcome::violated) return false;
    const express::WhereRule* condition = condition_of(entry, nullptr);
    return condition != nullptr && evaluator.check(*condition).truth == Truth::true_;
  }
  return std::ranges::all_of(subjects, [&](Index subject) {
    const auto& leaves = context_.population().instances[subject].type->leaves;
    const express::Entity* owner =
        context_.schema().find_entity(finding.rule.substr(0, finding.rule.find('.')));
    if (leaves.empty()) return false;
    const express::WhereRule* condition =
        condition_of(entry, owner != nullptr ? owner : leaves.front());
    return condition != nullptr && evaluator.check(*condition, subject).truth == Truth::true_;
  });
}

const express::WhereRule* Exceptions::condition_of(const SeverityRule& entry,
                                                   const express::Entity* self) {
  const auto [known, is_new] = conditions_.try_emplace({&entry, self});
  std::optional<Condition>& condition = known->second;
  if (is_new) {
    try {
      const auto compiled =
          express::compile_expression(context_.schema(), entry.condition, {}, self);
      condition = {compiled, {.condition = compiled.formula}};
    } catch (const Error& error) {
      if (misfit_ == Misfit::usage_error) {
        throw Error(Failure::usage, codes::bad_severity,
                    fmt::format("the condition for {} cannot be used under {}: {}", entry.rule,
                                report_.schema, error.diagnostic().message),
                    entry.place);
      }
    }
  }
  return condition ? &condition->rule : nullptr;
}

}  // namespace stepdb::rules

namespace stepdb {

std::vector<SeverityRule> read_severities(const std::string& path) {
  return rules::parse_severities(read_file(path), path);
}

}  // namespace stepdb
