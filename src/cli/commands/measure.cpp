#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/io/number_text.hpp"
#include "base/json_writer.hpp"
#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

template <std::size_t size>
Cell list_cell(const std::optional<std::array<double, size>>& numbers) {
  return numbers ? Cell(Json{json_list(*numbers)}) : Cell();
}

void write_measures(const Measurement& measurement, Format format, Console& console) {
  RowWriter rows(console, format,
                 {"product_id", "name", "is_root", "solids", "volume", "area", "centroid", "box",
                  "stated", "not_measured"});
  for (const PartMeasures& part : measurement.parts) {
    rows.write({part.product_id, part.name, json_of(part.is_root), part.solids, part.volume,
                part.area, list_cell(part.centroid), list_cell(part.box),
                Json{to_json(part.stated)}, unless_empty(part.not_measured)});
  }
  rows.finish();
}

Cell size_cell(std::optional<double> size) {
  return size ? size_text(*size) : "?";
}

/// "3 met", or "1 met, 1 not met, 1 not compared".
std::string stated_text(const PartMeasures& part) {
  constexpr std::array<std::string_view, 3> outcomes = {"met", "not met", "not compared"};
  std::array<std::size_t, 3> counts = {};
  for (const StatedValue& value : part.stated)
    ++counts.at(value.is_met ? 0 : value.note.empty() ? 1 : 2);
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    if (counts.at(i) != 0) texts.push_back(fmt::format("{} {}", counts.at(i), outcomes.at(i)));
  }
  return join(texts, ", ");
}

void draw_measures(const Measurement& measurement, Console& console) {
  RowWriter rows(console, Format::table,
                 {"product_id", "name", "solids", "volume/mm³", "area/mm²", "centroid/mm",
                  "size/mm", "stated"});
  std::vector<const PartMeasures*> parts;
  for (const PartMeasures& part : measurement.parts) parts.push_back(&part);
  std::ranges::stable_sort(parts, std::greater(), &PartMeasures::is_root);
  for (const PartMeasures* part : parts) {
    const std::array<double, 6> box = part->box.value_or(std::array<double, 6>());
    const std::array size = {box[3] - box[0], box[4] - box[1], box[5] - box[2]};
    const double scale = std::ranges::max(size);
    const std::string missing = part->not_measured.empty() ? "" : "?";
    rows.write({part->product_id, part->name, part->solids ? Cell(part->solids) : Cell(missing),
                size_cell(part->volume), size_cell(part->area),
                part->centroid ? lengths_text(*part->centroid, scale, ", ") : missing,
                part->box ? lengths_text(size, scale, " x ") : missing, stated_text(*part)});
  }
  rows.finish();
}

void report_doubts(const Measurement& measurement, const std::string& model, Console& console) {
  console.report_all(measurement.warnings);
  if (measurement.parts.empty())
    console.report({Severity::note, {}, codes::no_products, model + " has no parts to measure"});
  // With no measures at all, each stated value would repeat the warnings above.
  constexpr std::size_t most_unchecked = 3;
  std::size_t unchecked = 0;
  for (const Finding& finding : measurement.findings) {
    const bool is_violated = finding.outcome == Outcome::violated;
    if (!is_violated && finding.severity == Severity::error && ++unchecked > most_unchecked)
      continue;
    console.report({finding.severity,
                    {model, finding.line},
                    is_violated ? codes::stated_value : codes::not_evaluated,
                    fmt::format("{}{}#{}: {}", finding.part, finding.part.empty() ? "" : ": ",
                                finding.instance.value_or(0), finding.message)});
  }
  if (unchecked <= most_unchecked) return;
  console.report({Severity::error,
                  {model},
                  codes::not_evaluated,
                  fmt::format("for want of measures, {} in all are not compared",
                              counted(unchecked, "stated value"))});
}

Exit run_measure(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const MeasureOptions options{
      .tolerance = arguments.amount("--tolerance").value_or(usual_tolerance),
      .stores = !arguments.has("--dry-run")};
  const Model model = model_of(arguments);
  const Measurement measurement = model.measure(options, console.monitor());
  if (format == Format::table) {
    draw_measures(measurement, console);
  } else {
    write_measures(measurement, format, console);
  }
  report_doubts(measurement, model.stored().label(), console);
  return measurement.passes() ? Exit::done : Exit::data_says_no;
}

}  // namespace

Command measure_command() {
  return {
      "measure",
      Group::validation,
      "Measure each part and assembly, and compare with what the file states",
      "Gives volume, area, centroid and box in millimetres, through placements and other files, "
      "and stores them in step_measure. Exits with 1 if a validation property of the file is "
      "contradicted, or what it is about could not be measured.",
      {"stepdb measure parts.db trolley", "stepdb measure parts.db trolley --format json",
       "stepdb measure parts.db flange --tolerance 0.01"},
      {repository_argument(), model_argument(),
       option("--tolerance", "PERCENT", "How far a stated value may be off (0.5 unless given)"),
       flag("--dry-run", "Report, but store nothing"), format_option()},
      run_measure};
}

}  // namespace stepdb::cli
