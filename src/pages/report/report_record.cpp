// The sections of the report that say where the model came from and what was found in it.

#include <fmt/format.h>

#include "archive/seal/seal.hpp"
#include "base/text.hpp"
#include "pages/html.hpp"
#include "pages/report/report_sections.hpp"
#include "pages/report/viewer.hpp"
#include "rules/severity/rank.hpp"
#include "rules/validation/report.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sql.hpp"

namespace stepdb::pages {
namespace {

using html::element;
using html::Table;

std::string verdict_text(const StoredModel& model, const Report& report) {
  if (model.status != Status::imported) {
    return fmt::format(
        "{}, and {} not evaluated, against {}.",
        counted(rules::count_against_validity(report, Outcome::violated), "violation"),
        counted(rules::count_against_validity(report, Outcome::not_evaluated), "check"),
        describe_basis(report));
  }
  if (report.is_mostly_outside_core()) {
    return fmt::format("The model cannot be judged by {}.", describe_basis(report));
  }
  return fmt::format("The model has not been validated. Its import gave {}.",
                     counted(report.findings.size(), "finding"));
}

std::string seal_html(const Seal& seal) {
  Table waivers({{"Rule"}, {"Instance"}, {"Reason"}});
  for (const Waiver& waiver : seal.waivers) {
    waivers.add({waiver.rule, waiver.instance ? fmt::format("#{}", *waiver.instance) : "all",
                 waiver.reason});
  }
  std::vector<std::string> attachments;
  attachments.reserve(seal.attachments.size());
  for (const Attachment& each : seal.attachments) attachments.push_back(each.name);
  return html::facts({{"Sealed at", seal.sealed_at},
                      {"Sealed by", seal.program},
                      {"Rule evaluations",
                       fmt::format("{} ({} UNKNOWN)", seal.evaluations, seal.unknown_outcomes)},
                      {"SHA-256 of the tables", seal.tables_sha256},
                      {"SHA-256 of the findings", seal.findings_sha256},
                      {"SHA-256 of the waivers", seal.waivers_sha256},
                      {"SHA-256 of the measures", seal.measures_sha256.value_or("")},
                      {"SHA-256 of the parts", seal.parts_sha256.value_or("")},
                      {"Attachments", join(attachments, "\n")},
                      {"SHA-256 of the seal", seal.sha256}}) +
         element("p", "These are the hashes on record; 'stepdb verify' checks them.", "quiet") +
         element("h3", "Waivers") + waivers.html();
}

std::string history_html(store::Connection& repository, const StoredModel& model) {
  Table history({{"Time"}, {"Action"}, {"Summary"}});
  for (const LogEntry& entry : store::load_log(repository, model.id)) {
    history.add({entry.time, entry.action, entry.summary});
  }
  return element("h3", "History") + history.html();
}

std::string finding_group_html(const Report& report, const rules::FindingGroup& group,
                               bool is_open) {
  Table table(
      {{"Instance", Table::Kind::instance}, {"Line", Table::Kind::number}, {"Part"}, {"Message"}});
  for (const Finding* finding : group.findings) {
    table.add(
        {finding->instance ? fmt::format("#{}", *finding->instance) : "",
         finding->line == 0 ? "" : std::to_string(finding->line), finding->part, finding->message},
        finding->instance ? instance_key(*finding->instance) : "");
  }
  const auto badge = [](std::string_view text, std::string_view style) {
    return element("span", text, fmt::format("badge {}", style));
  };
  const bool is_violated = group.outcome == Outcome::violated;
  std::string badges;
  if (report.is_ranked) badges += badge(name_of(group.severity), name_of(group.severity));
  if (!report.is_ranked || !is_violated)
    badges += badge(is_violated ? "violated" : "not evaluated", name_of(group.outcome));
  return fmt::format(
      "<details class=\"rule\"{}><summary>{}{}{}{}</summary>\n{}</details>\n",
      is_open ? " open" : "", element("code", group.rule), badges,
      element("span", fmt::format("{}, {}", name_of(group.kind), counted(table.size(), "finding")),
              "quiet"),
      element("span", sentence_of(report, *group.findings.front()), "sentence"), table.html());
}

}  // namespace

Report stored_report(store::Connection& repository, const StoredModel& model) {
  Report report{.schema = model.schema_name,
                .rests_on_core = model.rests_on_core,
                .instances = static_cast<std::uint64_t>(model.instances),
                .unknown_instances = static_cast<std::uint64_t>(model.unknown_instances),
                .findings = store::load_findings(repository, model).list,
                .is_ranked = model.is_sound.has_value()};
  if (report.is_ranked) rules::recall_reasons(report);
  return report;
}

std::string verdict_banner(const StoredModel& model, const Report& report) {
  if (report.is_ranked) {
    return element("p", "The model is " + describe_soundness(report),
                   report.is_sound() ? "verdict valid" : "verdict invalid");
  }
  return element("p",
                 model.status == Status::imported
                     ? "Whether the model is sound is not known yet: run 'stepdb validate'."
                     : "Whether the model is sound is not known: it was checked by a release that "
                       "did not ask.",
                 "verdict warning");
}

std::string header_section(store::Connection& repository, const StoredModel& model) {
  const part21::Header header = store::load_header(repository, model);
  return html::facts({{"Name", header.name},
                      {"Description", join(header.description, "\n")},
                      {"Time stamp", header.time_stamp},
                      {"Author", join(header.author, "\n")},
                      {"Organization", join(header.organization, "\n")},
                      {"Originating system", header.originating_system},
                      {"Preprocessor", header.preprocessor_version},
                      {"Authorization", header.authorization},
                      {"Schema", join(header.schemas, "\n")},
                      {"Implementation level", header.implementation_level}});
}

std::string seal_section(store::Connection& repository, const StoredModel& model) {
  const std::vector<std::string> schema_hashes = store::select_texts(
      repository.database(), "SELECT sha256 FROM step_schema WHERE id = ?", model.schema_id);
  const std::optional<Seal> seal = archive::load_seal(repository, model);
  const html::Facts facts = {{"Imported from", model.source_name},
                             {"Imported at", model.imported_at},
                             {"SHA-256 of the file", model.sha256},
                             {"SHA-256 of the schema", join(schema_hashes, "")}};
  return html::facts(facts) + (seal ? seal_html(*seal) : element("p", "The model is not sealed.")) +
         history_html(repository, model);
}

std::string findings_section(const StoredModel& model, const Report& report) {
  std::string section = element("p", verdict_text(model, report)) + '\n';
  const std::vector<rules::FindingGroup> groups = rules::group_findings(report);
  for (const rules::FindingGroup& group : groups) {
    section += finding_group_html(
        report, group,
        groups.size() == 1 || (report.is_ranked && group.severity == Severity::error));
  }
  return section;
}

}  // namespace stepdb::pages
