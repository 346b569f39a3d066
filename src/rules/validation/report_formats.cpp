#include <fmt/format.h>

#include <algorithm>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "rules/validation/report.hpp"

namespace stepdb {
namespace {

using rules::FindingGroup;
using rules::group_findings;

/// The longest rule or message in the text; the other formats have them whole.
constexpr std::size_t longest_line = 400;
constexpr std::size_t unknown_entities_in_text = 5;
constexpr std::size_t examples_in_junit = 100;

constexpr const char* outside_core =
    "most of the model is outside the built-in core; give its published schema";

/// Two files that are checked together may have one name.
const std::string& title_of(const Report& report) {
  return report.file.empty() ? report.model : report.file;
}

std::string_view basis_name(const Report& report) {
  if (report.schema.empty()) return "none";
  return report.rests_on_core ? "core" : "published";
}

std::string text_of_rule(const Report& report, const std::string& rule) {
  const auto found = report.rule_texts.find(rule);
  return found == report.rule_texts.end() ? "" : found->second;
}

std::string describe_count(Outcome outcome, std::uint64_t count) {
  if (outcome == Outcome::violated) return counted(count, "violation");
  return fmt::format("{} {}", count, outcome == Outcome::unknown ? "UNKNOWN" : "not evaluated");
}

/// "#12, line 30: message"
std::string describe_finding(const Finding& finding) {
  std::vector<std::string> place;
  if (finding.instance) place.push_back(fmt::format("#{}", *finding.instance));
  if (finding.line != 0) place.push_back(fmt::format("line {}", finding.line));
  return place.empty() ? finding.message : join(place, ", ") + ": " + finding.message;
}

/// A line for each of the first findings, and one for the rest.
std::vector<std::string> examples_of(const FindingGroup& group, std::size_t limit) {
  std::vector<std::string> lines;
  for (const Finding* finding : group.findings) {
    if (lines.size() == limit) {
      if (limit != 0) lines.push_back(fmt::format("and {} more", group.findings.size() - limit));
      break;
    }
    lines.push_back(describe_finding(*finding));
  }
  return lines;
}

std::string describe_unknown_entities(const Report& report) {
  std::vector<std::pair<std::string, std::uint64_t>> entities(report.unknown_entities.begin(),
                                                              report.unknown_entities.end());
  std::stable_sort(entities.begin(), entities.end(),
                   [](const auto& left, const auto& right) { return left.second > right.second; });
  std::vector<std::string> parts;
  for (const auto& [name, count] : entities) {
    if (parts.size() == unknown_entities_in_text) {
      parts.push_back(fmt::format("and {} more", entities.size() - unknown_entities_in_text));
      break;
    }
    parts.push_back(fmt::format("{} ({})", name, count));
  }
  return join(parts, ", ");
}

void append_finding(std::string& json, const Finding& finding) {
  json += fmt::format(
      R"({{"rule":{},"kind":"{}","instance":{},"line":{},"message":{},"outcome":"{}"}})",
      json_string(finding.rule), name_of(finding.kind),
      finding.instance ? std::to_string(*finding.instance) : "null",
      finding.line != 0 ? std::to_string(finding.line) : "null", json_string(finding.message),
      name_of(finding.outcome));
}

/// For an attribute or an element's text. XML has no way to write most control characters.
std::string xml(std::string_view text) {
  const std::string plain = printable(text);
  std::string escaped;
  for (std::string_view rest = plain; !rest.empty();) {
    const char32_t character = take_utf8(rest).value_or(replacement_character);
    if (character == '<' || character == '>' || character == '&' || character == '"') {
      escaped += fmt::format("&#{};", static_cast<int>(character));
    } else {
      append_utf8(escaped,
                  character == 0xFFFE || character == 0xFFFF ? replacement_character : character);
    }
  }
  return escaped;
}

std::string_view junit_element(Outcome outcome) {
  if (outcome == Outcome::violated) return "failure";
  return outcome == Outcome::not_evaluated ? "error" : "skipped";
}

std::string junit_case(const Report& report, const std::string& name, const std::string& content) {
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     xml(report.model), xml(name), content);
}

std::string junit_case(const Report& report, const FindingGroup& group) {
  std::string details = xml(text_of_rule(report, group.rule));
  for (const std::string& line : examples_of(group, examples_in_junit)) details += '\n' + xml(line);
  return junit_case(report, group.rule,
                    fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)",
                                junit_element(group.outcome), name_of(group.kind),
                                describe_count(group.outcome, group.findings.size()), details));
}

}  // namespace

std::string describe_verdict(const Report& report) {
  std::vector<std::string> reasons;
  for (const Outcome outcome : {Outcome::violated, Outcome::not_evaluated}) {
    const std::uint64_t count = report.count(outcome);
    if (count != 0) reasons.push_back(describe_count(outcome, count));
  }
  if (report.is_mostly_outside_core()) reasons.emplace_back(outside_core);
  if (!reasons.empty()) return "not valid: " + join(reasons, ", ");
  return report.is_complete ? "valid" : "valid under the chosen rules";
}

std::string to_text(const Report& report, std::size_t examples) {
  std::string text;
  const auto add_line = [&](const std::string& line) {
    text += printable(abbreviated(line, longest_line)) + '\n';
  };
  for (const FindingGroup& group : group_findings(report)) {
    add_line(fmt::format("{} ({}): {}", group.rule, name_of(group.kind),
                         describe_count(group.outcome, group.findings.size())));
    if (examples == 0) continue;
    const std::string rule = text_of_rule(report, group.rule);
    if (!rule.empty()) add_line("  rule: " + rule);
    for (const std::string& line : examples_of(group, examples)) add_line("  " + line);
    text += '\n';
  }
  add_line(title_of(report) + ": " + describe_verdict(report));
  if (report.schema.empty()) return text;
  add_line("  checked against " + describe_basis(report));
  if (report.unknown_instances != 0) add_line("  not known: " + describe_unknown_entities(report));
  add_line(fmt::format("  {}, {}, {} UNKNOWN", counted(report.instances, "instance"),
                       counted(report.evaluations, "rule evaluation"), report.unknown));
  return text;
}

std::string to_json(const Report& report) {
  std::string json = fmt::format(
      R"({{"model":{},"schema":{},"valid":{},"violations":{},"not_evaluated":{},"unknown":{},)"
      R"("evaluations":{},"complete":{},"basis":"{}","schema_sha256":{},"instances":{},)"
      R"("unknown_instances":{},"file":{},"unknown_entities":{{)",
      json_string(report.model), json_string(report.schema), report.is_valid(),
      report.count(Outcome::violated), report.count(Outcome::not_evaluated), report.unknown,
      report.evaluations, report.is_complete, basis_name(report), json_string(report.schema_sha256),
      report.instances, report.unknown_instances,
      report.file.empty() ? "null" : json_string(report.file));
  const auto separate = [&] {
    if (json.back() != '{' && json.back() != '[') json += ',';
  };
  for (const auto& [name, count] : report.unknown_entities) {
    separate();
    json += fmt::format("{}:{}", json_string(name), count);
  }
  json += R"(},"rules":{)";
  for (const auto& [name, text] : report.rule_texts) {
    separate();
    json += json_string(name) + ':' + json_string(text);
  }
  json += R"(},"findings":[)";
  for (const Finding& finding : report.findings) {
    separate();
    append_finding(json, finding);
  }
  json += "]}";
  return json;
}

std::string to_junit(const Report& report) {
  const std::vector<FindingGroup> groups = group_findings(report);
  const auto count = [&](Outcome outcome) {
    return std::count_if(groups.begin(), groups.end(),
                         [&](const FindingGroup& group) { return group.outcome == outcome; });
  };
  const bool is_outside = report.is_mostly_outside_core();
  std::string suite = fmt::format(
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\">\n"
      "    <properties>\n"
      "      <property name=\"schema\" value=\"{}\"/>\n"
      "      <property name=\"basis\" value=\"{}\"/>\n"
      "      <property name=\"instances\" value=\"{}\"/>\n"
      "      <property name=\"unknown_instances\" value=\"{}\"/>\n"
      "    </properties>\n",
      xml(title_of(report)), groups.size() + (is_outside || groups.empty() ? 1 : 0),
      count(Outcome::violated), count(Outcome::not_evaluated) + (is_outside ? 1 : 0),
      count(Outcome::unknown), xml(report.schema), basis_name(report), report.instances,
      report.unknown_instances);
  for (const FindingGroup& group : groups) suite += junit_case(report, group);
  if (is_outside) {
    suite += junit_case(report, "schema", fmt::format(R"(<error message="{}"/>)", outside_core));
  } else if (groups.empty()) {
    suite += junit_case(report, describe_verdict(report), "");
  }
  return suite + "  </testsuite>\n";
}

}  // namespace stepdb
