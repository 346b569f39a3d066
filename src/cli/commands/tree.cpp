#include <fmt/format.h>

#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"
#include "product/bom.hpp"
#include "product/tree.hpp"

namespace stepdb::cli {
namespace {

using product::TreeLine;

/// Deeper lines say their level instead, so that the drawing grows only with the lines' number.
constexpr std::size_t deepest_drawn = 48;

void print_tree(const std::vector<TreeLine>& lines, Console& console) {
  std::vector<bool> is_last;  // Of each level on the way to the current line.
  for (const TreeLine& line : lines) {
    is_last.resize(line.level);
    is_last.push_back(line.is_last);
    std::string text;
    for (std::size_t level = 1; level < std::min(line.level, deepest_drawn); ++level) {
      text += is_last[level] ? "   " : "│  ";
    }
    if (line.level > deepest_drawn) text += fmt::format("level {} ", line.level);
    if (line.level > 0) {
      text += fmt::format("{} {} × ", line.is_last ? "└─" : "├─",
                          product::quantity_text(line.quantity));
    }
    text += line.part->title();
    if (!line.note.empty()) text += " [" + line.note + ']';
    console.print_line(text);
  }
}

void print_tree_rows(const std::vector<TreeLine>& lines, Format format, Console& console) {
  RowWriter rows(console, format,
                 {"level", "product_id", "name", "quantity", "version", "model", "note"});
  for (const TreeLine& line : lines) {
    const product::Part& part = *line.part;
    rows.write({static_cast<std::int64_t>(line.level), part.id, part.name,
                quantity_cell(line.quantity), part.version, part.model,
                line.note.empty() ? Cell() : line.note});
  }
  rows.finish();
}

Exit run_tree(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::uint64_t depth = arguments.number("--depth").value_or(UINT64_MAX);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  const store::StoredModel model = repository.model(arguments.text("MODEL"));
  const product::Assembly assembly = product::read_assembly(repository, model);

  const std::vector<TreeLine> lines = product::tree_of(assembly, depth);
  if (format == Format::table) {
    print_tree(lines, console);
  } else {
    print_tree_rows(lines, format, console);
  }
  for (const Diagnostic& problem : assembly.problems()) console.report(problem);
  return assembly.cycle.empty() ? Exit::done : Exit::data_says_no;
}

}  // namespace

Command tree_command() {
  return {"tree",
          Group::questions,
          "Show an assembly's structure",
          "Each line says how many of a part its parent holds. Follows references to other files "
          "as bom does. Exits with 1 if an assembly contains itself.",
          {"stepdb tree parts.db trolley", "stepdb tree parts.db trolley --depth 1"},
          {repository_argument(), model_argument(),
           option("--depth", "N", "Show only N levels below the top"), format_option()},
          run_tree};
}

}  // namespace stepdb::cli
