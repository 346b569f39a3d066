#include <fmt/format.h>

#include "base/json_text.hpp"
#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

/// A table leaves out what only rounding has added.
Json triple_cell(const std::array<double, 3>& numbers, Format format) {
  std::string text;
  for (const double number : numbers) {
    text += text.empty() ? '[' : ',';
    if (!std::isfinite(number)) {
      text += "null";
    } else if (format == Format::table) {
      text += fmt::format("{:.9g}", std::abs(number) < 1e-9 ? 0 : number);
    } else {
      append_json_real(text, number);
    }
  }
  return {text + ']'};
}

Exit run_occurrences(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::uint64_t depth = arguments.number("--depth").value_or(UINT64_MAX);
  const Model model = model_of(arguments);
  // It is made with the first row, so that a refusal prints no heading.
  std::optional<RowWriter> writer;
  const auto rows = [&]() -> RowWriter& {
    if (writer) return *writer;
    return writer.emplace(
        console, format,
        std::vector<std::string>{"path", "product_id", "name", "quantity", "bodies", "origin",
                                 "x_axis", "y_axis", "z_axis", "level", "version", "model"});
  };
  const std::vector<Diagnostic> warnings = model.occurrences(
      [&](const Occurrence& each) {
        const auto triple = [&](std::array<double, 3> Placement::*member) {
          return each.placement ? Cell(triple_cell((*each.placement).*member, format)) : Cell();
        };
        rows().write({each.path, each.product_id, each.name, quantity_cell(each.quantity),
                      each.bodies, triple(&Placement::origin), triple(&Placement::x_axis),
                      triple(&Placement::y_axis), triple(&Placement::z_axis), each.level,
                      each.version, each.model});
      },
      depth);
  rows().finish();
  console.report_all(warnings);
  return Exit::done;
}

}  // namespace

Command occurrences_command() {
  return {"occurrences",
          Group::questions,
          "List each use of a part, with its path and its placement",
          "A placement is in the frame of the top assembly, in millimetres. Follows references to "
          "other files as bom does. Exits with 1 if an assembly contains itself.",
          {"stepdb occurrences parts.db trolley",
           "stepdb occurrences parts.db trolley --depth 1 --format json"},
          {repository_argument(), model_argument(),
           option("--depth", "N", "List only N levels below the top"), format_option()},
          run_occurrences};
}

}  // namespace stepdb::cli
