#include <fmt/format.h>

#include "cli/output/quantity.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

using TreeLine = AssemblyTree::Line;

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
      text += fmt::format("{} {} × ", line.is_last ? "└─" : "├─", quantity_text(line.quantity));
    }
    text += line.title;
    if (!line.note.empty()) text += " [" + line.note + ']';
    console.print_line(text);
  }
}

void print_tree_rows(const std::vector<TreeLine>& lines, Format format, Console& console) {
  RowWriter rows(console, format,
                 {"level", "product_id", "name", "quantity", "version", "model", "note"});
  for (const TreeLine& line : lines) {
    rows.write({line.level, line.product_id, line.name, quantity_cell(line.quantity), line.version,
                line.model, unless_empty(line.note)});
  }
  rows.finish();
}

Exit run_tree(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::uint64_t depth = arguments.number("--depth").value_or(UINT64_MAX);
  const AssemblyTree tree = model_of(arguments).tree(depth);
  if (format == Format::table) {
    print_tree(tree.lines, console);
  } else {
    print_tree_rows(tree.lines, format, console);
  }
  console.report_all(tree.warnings);
  return tree.contains_itself ? Exit::data_says_no : Exit::done;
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
