#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "rules/validation/report.hpp"

namespace stepdb {
namespace {

constexpr std::size_t examples_in_junit = 100;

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

/// The element that holds a test case's findings. One with `system-out` has passed.
std::string_view junit_element(const rules::FindingGroup& group, std::optional<Severity> fail_on) {
  const bool counts =
      fail_on ? group.severity >= *fail_on : counts_against_validity(*group.findings.front());
  if (group.outcome == Outcome::violated) return counts ? "failure" : "system-out";
  return counts && group.outcome == Outcome::not_evaluated ? "error" : "skipped";
}

std::string junit_case(const Report& report, const std::string& name, const std::string& content) {
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     xml(report.model), xml(name), content);
}

std::string junit_case(const Report& report, const rules::FindingGroup& group,
                       std::string_view element) {
  std::string details = xml(rules::text_of_rule(report, group.rule));
  for (const std::string& line : examples_of(group, examples_in_junit)) details += '\n' + xml(line);
  details +=
      fmt::format("\n{}{}", report.is_ranked ? fmt::format("{}: ", name_of(group.severity)) : "",
                  xml(sentence_of(report, *group.findings.front())));
  const std::string attributes =
      element == "system-out"
          ? ""
          : fmt::format(R"( type="{}" message="{}")", name_of(group.kind),
                        rules::describe_count(group.outcome, group.findings.size()));
  return junit_case(report, group.rule,
                    fmt::format("<{0}{1}>{2}</{0}>", element, attributes, details));
}

std::string junit_properties(const Report& report) {
  std::string properties;
  const auto add = [&](std::string_view name, const auto& value) {
    properties += fmt::format("      <property name=\"{}\" value=\"{}\"/>\n", name, value);
  };
  add("schema", xml(report.schema));
  add("basis", rules::basis_name(report));
  add("instances", report.instances);
  add("unknown_instances", report.unknown_instances);
  if (report.is_ranked) {
    add("sound", report.is_sound());
    add("errors", report.count(Severity::error));
    add("warnings", report.count(Severity::warning));
    add("notes", report.count(Severity::note));
  }
  return "    <properties>\n" + properties + "    </properties>\n";
}

}  // namespace

std::string to_junit(const Report& report, std::optional<Severity> fail_on) {
  const std::vector<rules::FindingGroup> groups = rules::group_findings(report);
  const auto count = [&](std::string_view element) {
    return std::ranges::count_if(groups, [&](const rules::FindingGroup& group) {
      return junit_element(group, fail_on) == element;
    });
  };
  const bool is_outside = report.is_mostly_outside_core();
  std::string suite = fmt::format(
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\">\n{}",
      xml(rules::title_of(report)), groups.size() + (is_outside || groups.empty() ? 1 : 0),
      count("failure"), count("error") + (is_outside ? 1 : 0), count("skipped"),
      junit_properties(report));
  for (const rules::FindingGroup& group : groups) {
    suite += junit_case(report, group, junit_element(group, fail_on));
  }
  if (is_outside) {
    suite += junit_case(report, "schema",
                        fmt::format(R"(<error message="{}"/>)", rules::mostly_outside_core));
  } else if (groups.empty()) {
    suite += junit_case(report, describe_verdict(report), "");
  }
  return suite + "  </testsuite>\n";
}

}  // namespace stepdb
