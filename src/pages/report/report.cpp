#include "pages/report/report.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "measure/measure.hpp"
#include "pages/html.hpp"
#include "pages/report/report_sections.hpp"
#include "pages/report/viewer.hpp"
#include "store/derived/assemblies.hpp"
#include "store/ledger/measures.hpp"
#include "store/reading/load.hpp"

namespace stepdb::pages {
namespace {

constexpr auto headings = std::to_array<std::pair<const char*, const char*>>({
    {"assembly", "Assembly"},
    {"parts", "Parts list"},
    {"pmi", "Tolerances"},
    {"measures", "Measures"},
    {"findings", "Findings"},
    {"materials", "Materials"},
    {"colours", "Colours"},
    {"properties", "Properties"},
    {"entities", "Entities"},
    {"header", "Header"},
    {"seal", "Seal"},
});

/// Measuring so many takes a few seconds. A larger model shows measures only if it has them stored.
constexpr std::size_t most_instances_measured = 200'000;

std::string measures_html(const std::string& stored, const StoredModel& model,
                          const measure::Subject& subject, const Progress& progress) {
  // Other files may have come or changed since the model was measured.
  const bool may_be_old = !subject.assembly.followed.empty() && model.status != Status::sealed;
  if (!stored.empty() && !may_be_old) return measures_section(stored);
  std::size_t instances = 0;
  for (const auto& population : subject.populations) instances += population->instances.size();
  if (instances <= most_instances_measured)
    return measures_section(store::measures_text(measure::measure(subject, {}, progress).parts));
  if (stored.empty()) return html::element("p", "Not measured yet: run 'stepdb measure'.", "quiet");
  return html::element("p", "With the other files as they were at the last 'stepdb measure'.",
                       "quiet") +
         measures_section(stored);
}

}  // namespace

LoadedSubject::LoadedSubject(store::Connection& repository, const StoredModel& model,
                             const Progress& progress)
    : top(std::make_unique<mapping::Population>(
          store::load_population(repository, model, express::Depth::declarations, progress))),
      subject(measure::subject_in(repository, model, *top, progress)) {}

ReportDraft::ReportDraft(store::Connection& repository, const StoredModel& model,
                         const Progress& progress)
    : model_(model),
      assembly_(store::Assemblies(repository).of(model)),
      loaded_(repository, model, progress),
      measures_(store::load_measures(repository, model)) {
  const Report report = stored_report(repository, model);
  for (const Finding& finding : report.findings) {
    if (finding.instance) faulty_instances_.insert(*finding.instance);
  }
  verdict_ = verdict_banner(model, report);
  sections_ = {{"findings", findings_section(model, report)},
               {"assembly", assembly_section(assembly_)},
               {"parts", parts_section(assembly_)},
               {"entities", entities_section(*loaded_.top)}};
  for (const auto& [id, section] : {std::pair("pmi", &pmi_section),
                                    {"materials", &materials_section},
                                    {"colours", &colours_section},
                                    {"properties", &properties_section},
                                    {"header", &header_section},
                                    {"seal", &seal_section}}) {
    // A caller's chance to stop, and so to let a writer in.
    if (progress) progress("writing the report", sections_.size(), headings.size());
    sections_[id] = section(repository, model);
  }
}

Document ReportDraft::finish(const Progress& progress, const std::string& address) const {
  const Viewer viewer = viewer_of(loaded_.subject, assembly_, faulty_instances_, progress);
  std::map<std::string, std::string> sections = sections_;
  sections["measures"] = measures_html(measures_, model_, loaded_.subject, progress);
  std::string links;
  std::string body;
  std::vector<std::string> lacking;
  // What is wrong comes first, if it matters.
  auto order = headings;
  std::ranges::stable_sort(order, {}, [&](const auto& each) {
    return model_.is_sound != false || std::string_view(each.first) != "findings";
  });
  for (const auto& [id, heading] : order) {
    if (sections[id] == html::nothing()) {
      lacking.push_back(to_lower(heading));
      continue;
    }
    links += html::link(fmt::format("#{}", id), heading) + '\n';
    body +=
        fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", id, heading, sections[id]);
  }
  if (!lacking.empty())
    body +=
        html::element("p", "Not found in this file: " + join(lacking, ", ") + '.', "quiet lacking");

  std::string summary = html::escaped(fmt::format("Version {} · ", model_.version));
  const std::string instances = counted(model_.instances, "instance");
  summary += address.empty()
                 ? html::escaped(model_.schema_name + " · " + instances)
                 : html::link(fmt::format("/schemas/{}", model_.schema_id), model_.schema_name) +
                       " · " + html::link(address + "/instances", instances);
  Document document{
      model_.name,
      filled("model.html", fmt::arg("name", html::escaped(model_.name)),
             fmt::arg("address", html::escaped(address)), fmt::arg("badges", badges_of(model_)),
             fmt::arg("summary", summary), fmt::arg("verdict", verdict_ + viewer.remarks),
             fmt::arg("viewer", viewer.html), fmt::arg("links", links), fmt::arg("sections", body)),
      {"frames.js", "tables.js"}};
  if (!viewer.html.empty())
    document.scripts.insert(document.scripts.end(),
                            {"three.js", "scene.js", "stage.js", "camera.js", "viewer.js"});
  return document;
}

std::string badges_of(const StoredModel& model) {
  const std::string status(name_of(model.status));
  std::string badges;
  if (model.is_sound) {
    badges = *model.is_sound ? html::element("span", "sound", "badge valid")
                             : html::element("span", "not sound", "badge error");
  }
  // Most real files break some rule and are sound all the same, which is no cause for red.
  const bool is_harmless = model.status == Status::invalid && model.is_sound == true;
  return badges + html::element("span", status, "badge " + (is_harmless ? "warning" : status));
}

}  // namespace stepdb::pages
