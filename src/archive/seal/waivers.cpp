#include "archive/seal/waivers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "base/io/encoding.hpp"
#include "base/io/input.hpp"
#include "base/text.hpp"
#include "rules/validation/validate.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::archive {
namespace {

/// For one rule: which of the given waivers is for each instance, and which for all.
using WaiversByInstance = std::map<std::optional<std::uint64_t>, std::size_t>;

WaiversByInstance waivers_for_rule(const std::vector<Waiver>& waivers, const std::string& rule) {
  WaiversByInstance found;
  for (std::size_t i = 0; i < waivers.size(); ++i) {
    if (waivers[i].rule == rule) found.emplace(waivers[i].instance, i);
  }
  for (std::size_t i = 0; i < waivers.size(); ++i) {
    if (rules::matches_rule(waivers[i].rule, rule)) found.emplace(waivers[i].instance, i);
  }
  return found;
}

Waiver checked_waiver(std::string_view subject, std::string_view reason, const Location& place) {
  const auto unfit = [&](std::string_view why) {
    return Error(Failure::usage, codes::bad_waiver, fmt::format("the waiver '{}' {}", subject, why),
                 place);
  };
  const std::size_t mark = subject.find('#');
  Waiver waiver{to_lower(subject.substr(0, mark)), std::nullopt, printable(trim(reason))};
  if (mark != std::string_view::npos) waiver.instance = parse_unsigned(subject.substr(mark + 1));
  const bool has_bad_number = mark != std::string_view::npos && !waiver.instance;
  // With an invisible character in it, a subject would match nothing and leave its rule to a
  // pattern.
  const bool is_plain = std::ranges::all_of(subject, [](char c) { return c > ' ' && c <= '~'; });
  if (waiver.rule.empty() || !is_plain || has_bad_number) {
    throw unfit("is neither RULE nor RULE#NUMBER");
  }
  if (waiver.reason.empty()) throw unfit("has no reason");
  return waiver;
}

/// Word processors put no-break spaces where spaces were typed. Those in a reason are left alone.
std::string with_plain_gaps(std::string line) {
  constexpr std::string_view no_break_space = "\u00A0";
  for (std::size_t at = line.find(no_break_space);
       at < line.find_first_of(" \t", line.find_first_not_of(" \t"));
       at = line.find(no_break_space)) {
    line.replace(at, no_break_space.size(), " ");
  }
  return line;
}

/// Takes the accepted findings out of `match.unwaived`. A rule gets one waiver, unless it also has
/// graver findings; then each instance that has none of those gets its own.
void apply_acceptance(const Acceptance& acceptance, WaiverMatch& match) {
  using Subject = std::pair<std::string, std::optional<std::uint64_t>>;
  std::set<Subject> too_grave;
  for (const Finding& finding : match.unwaived) {
    if (finding.severity <= acceptance.severity) continue;
    too_grave.insert({{finding.rule, std::nullopt}, {finding.rule, finding.instance}});
  }
  std::set<Subject> accepted;
  std::vector<Finding> left;
  for (Finding& finding : match.unwaived) {
    Subject subject(finding.rule, std::nullopt);
    if (too_grave.contains(subject)) subject.second = finding.instance;
    if (too_grave.contains(subject)) {
      left.push_back(std::move(finding));
    } else if (accepted.insert(subject).second) {
      match.applied.push_back({subject.first, subject.second, acceptance.reason});
    }
  }
  match.unwaived = std::move(left);
}

}  // namespace

std::vector<Waiver> parse_waivers(std::string_view bytes, const std::string& file_name) {
  std::vector<Waiver> waivers;
  Location place{file_name};
  for (const DecodedText& decoded : decode_lines(bytes)) {
    ++place.line;
    // A comment is not sealed, so a guess will do for it. Zero bytes may hide waivers, though.
    if (trim(decoded.text).starts_with('#') && decoded.text.find('\0') == std::string::npos)
      continue;
    const std::string text = with_plain_gaps(decoded.certain("the waiver file", place));
    const std::string_view line = trim(text);
    if (line.empty() || line.starts_with('#')) continue;
    std::string_view subject = line.substr(0, line.find_first_of(" \t"));
    const std::string_view reason = line.substr(subject.size());
    // Read as the start of a reason, "rule #12" would waive far more than was meant.
    if (!subject.ends_with(':') && trim(reason).starts_with('#')) {
      throw Error(Failure::usage, codes::bad_waiver,
                  fmt::format("write '{0}#NUMBER: REASON' or '{0}: REASON'", subject), place);
    }
    if (subject.ends_with(':')) subject.remove_suffix(1);
    waivers.push_back(checked_waiver(subject, reason, place));
  }
  return waivers;
}

std::string waivers_text(const std::vector<Waiver>& waivers) {
  std::string text;
  for (const Waiver& waiver : waivers) {
    text += fmt::format("{}: {}\n", waiver.subject(), waiver.reason);
  }
  return text;
}

WaiverMatch match_waivers(const std::vector<Waiver>& waivers, const std::vector<Finding>& findings,
                          const std::optional<Acceptance>& acceptance) {
  WaiverMatch match;
  std::map<std::string, WaiversByInstance> by_rule;
  std::set<std::pair<std::string, std::size_t>> applied;
  std::vector<bool> is_used(waivers.size());
  for (const Finding& finding : findings) {
    const auto [entry, is_new] = by_rule.try_emplace(finding.rule);
    WaiversByInstance& candidates = entry->second;
    if (is_new) candidates = waivers_for_rule(waivers, finding.rule);
    auto chosen = candidates.find(finding.instance);
    if (chosen == candidates.end()) chosen = candidates.find(std::nullopt);
    if (chosen == candidates.end()) {
      match.unwaived.push_back(finding);
    } else if (applied.emplace(finding.rule, chosen->second).second) {
      match.applied.push_back({finding.rule, chosen->first, waivers[chosen->second].reason});
      is_used[chosen->second] = true;
    }
  }
  for (std::size_t i = 0; i < waivers.size(); ++i) {
    if (!is_used[i]) match.unused.push_back(waivers[i]);
  }
  if (acceptance) apply_acceptance(*acceptance, match);
  std::erase_if(match.unwaived, std::not_fn(counts_against_validity));
  return match;
}

}  // namespace stepdb::archive

namespace stepdb {

std::string Waiver::subject() const {
  return instance ? fmt::format("{}#{}", rule, *instance) : rule;
}

Waiver make_waiver(std::string_view subject, std::string_view reason) {
  return archive::checked_waiver(decode_phrase(subject).text,
                                 decode_phrase(reason).certain("the reason"), {});
}

Acceptance make_acceptance(std::string_view severity, std::string_view reason) {
  const Severity accepted = severity_named(to_lower(severity)).value_or(Severity::error);
  if (accepted == Severity::error) {
    throw Error(Failure::usage, codes::bad_waiver,
                fmt::format("cannot accept '{}': choose warning or note; an error needs a waiver "
                            "for its rule",
                            severity));
  }
  return {accepted, make_waiver(name_of(accepted), reason).reason};
}

std::vector<Waiver> read_waivers(const std::string& path) {
  return archive::parse_waivers(read_file(path), path);
}

}  // namespace stepdb
