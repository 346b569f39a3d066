#include <fmt/format.h>

#include "base/json_text.hpp"
#include "rules/validation/report.hpp"

namespace stepdb {
namespace {

void append_finding(std::string& json, const Report& report, const Finding& finding) {
  json += fmt::format(
      R"({{"rule":{},"kind":"{}","instance":{},"line":{},"message":{},"outcome":"{}",)"
      R"("severity":{},"part":{},"sentence":{}}})",
      json_string(finding.rule), name_of(finding.kind),
      finding.instance ? std::to_string(*finding.instance) : "null",
      finding.line != 0 ? std::to_string(finding.line) : "null", json_string(finding.message),
      name_of(finding.outcome), report.is_ranked ? json_string(name_of(finding.severity)) : "null",
      finding.part.empty() ? "null" : json_string(finding.part),
      json_string(sentence_of(report, finding)));
}

}  // namespace

std::string to_json(const Report& report) {
  std::string json = fmt::format(
      R"({{"model":{},"schema":{},"valid":{},"violations":{},"not_evaluated":{},"unknown":{},)"
      R"("evaluations":{},"complete":{},"basis":"{}","schema_sha256":{},"instances":{},)"
      R"("unknown_instances":{},"file":{},"unknown_entities":{{)",
      json_string(report.model), json_string(report.schema), report.is_valid(),
      rules::count_against_validity(report, Outcome::violated),
      rules::count_against_validity(report, Outcome::not_evaluated), report.unknown,
      report.evaluations, report.is_complete, rules::basis_name(report),
      json_string(report.schema_sha256), report.instances, report.unknown_instances,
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
    append_finding(json, report, finding);
  }
  const auto ranked = [&](const auto& value) {
    return report.is_ranked ? fmt::format("{}", value) : "null";
  };
  json += fmt::format(R"(],"sound":{},"errors":{},"warnings":{},"notes":{},"verdict":{}}})",
                      ranked(report.is_sound()), ranked(report.count(Severity::error)),
                      ranked(report.count(Severity::warning)), ranked(report.count(Severity::note)),
                      ranked(json_string(describe_soundness(report))));
  return json;
}

}  // namespace stepdb
