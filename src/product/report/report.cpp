#include "product/report/report.hpp"

#include <fmt/format.h>

#include "base/embedded.hpp"
#include "base/text.hpp"
#include "product/report/html.hpp"
#include "product/report/report_sections.hpp"
#include "stepdb/version.hpp"
#include "store/derived/assemblies.hpp"

namespace stepdb::product {
namespace {

struct Section {
  std::string_view id;
  std::string_view heading;
  std::string html;
};

std::string_view report_file(const std::string& name) {
  return embedded_files("src/product/report/" + name).at(0).text;
}

/// Nothing, for a model whose findings have not been ranked.
std::string soundness_badge(const StoredModel& model) {
  if (!model.is_sound) return "";
  return *model.is_sound ? html::element("span", "sound", "badge valid")
                         : html::element("span", "not sound", "badge error");
}

}  // namespace

std::string html_report(store::Connection& repository, const StoredModel& model) {
  const structure::Assembly assembly = store::Assemblies(repository).of(model);
  const std::vector<Section> sections = {
      {"header", "Header", header_section(repository, model)},
      {"seal", "Seal and hashes", seal_section(repository, model)},
      {"assembly", "Assembly", assembly_section(assembly)},
      {"parts", "Parts list", parts_section(assembly)},
      {"materials", "Materials", materials_section(repository, model)},
      {"colours", "Colours", colours_section(repository, model)},
      {"properties", "Properties", properties_section(repository, model)},
      {"pmi", "Tolerances and dimensions", pmi_section(repository, model)},
      {"entities", "Entities", entities_section(repository, model)},
      {"findings", "Findings", findings_section(repository, model)}};

  std::string links;
  std::string body;
  for (const Section& section : sections) {
    links += fmt::format("<a href=\"#{}\">{}</a>\n", section.id, section.heading);
    body += fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", section.id,
                        section.heading, section.html);
  }
  const std::string summary =
      fmt::format("Version {}, {}, {}", model.version, model.schema_name,
                  counted(static_cast<std::uint64_t>(model.instances), "instance"));
  return fmt::format(
      fmt::runtime(report_file("report.html")), fmt::arg("name", html::escaped(model.name)),
      fmt::arg("soundness", soundness_badge(model)),
      fmt::arg("status", html::escaped(name_of(model.status))),
      fmt::arg("summary", html::escaped(summary)), fmt::arg("links", links),
      fmt::arg("sections", body), fmt::arg("version", program_version()),
      fmt::arg("style", report_file("report.css")), fmt::arg("script", report_file("report.js")));
}

}  // namespace stepdb::product
