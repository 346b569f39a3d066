#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "cli/output/rows.hpp"

namespace stepdb::cli {
namespace {

std::string_view heading_of(std::string_view kind) {
  static const std::map<std::string_view, std::string_view> headings = {
      {"supertype", "Supertypes"},
      {"subtype", "Direct subtypes"},
      {"constraint", "Constraints on its subtypes"},
      {"attribute", "Attributes, in Part 21 order"},
      {"derived", "Derived attributes"},
      {"inverse", "Inverse attributes"},
      {"unique", "UNIQUE rules"},
      {"where", "WHERE rules"},
      {"global", "Global rules"}};
  return headings.at(kind);
}

std::string line_of(const EntityFact& fact) {
  if (fact.kind == "where" || fact.kind == "unique") {
    return fmt::format("{}.{}: {}", fact.declared_by, fact.name, fact.definition);
  }
  const char* separator = fact.name.empty() || fact.definition.empty() ? "" : " : ";
  return fact.name + separator + fact.definition;
}

void print_entity(const Description& entity, Console& console) {
  console.print_line(fmt::format("ENTITY {}{}, from {}", entity.name,
                                 entity.is_abstract ? " (abstract)" : "", entity.place));
  std::string_view kind;
  for (const EntityFact& fact : entity.facts) {
    if (fact.kind != kind) console.print(fmt::format("\n{}\n", heading_of(fact.kind)));
    kind = fact.kind;
    const bool names_owner = !fact.declared_by.empty() && fact.declared_by != entity.name &&
                             kind != "where" && kind != "unique";
    console.print_line("  " + line_of(fact) + (names_owner ? "  -- " + fact.declared_by : ""));
  }
}

void print_source(const Description& found, Console& console) {
  console.print_line("-- from " + found.place);
  for (const std::string_view line : split(found.source, '\n')) {
    std::string text(line.substr(0, line.find_last_not_of("\r\t ") + 1));
    std::replace(text.begin(), text.end(), '\t', ' ');
    console.print_line(text);
  }
}

void write_facts(const Description& found, RowWriter rows) {
  if (!found.is_entity) rows.write({"declaration", found.name, {}, found.one_line});
  for (const EntityFact& fact : found.facts) {
    rows.write({fact.kind, unless_empty(fact.name), unless_empty(fact.declared_by),
                unless_empty(fact.definition)});
  }
  rows.finish();
}

Exit run_schema_show(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const Description found =
      describe_declaration(arguments.text("ENTITY"), arguments.text("--schema"));
  if (format != Format::table) {
    write_facts(found, {console, format, {"kind", "name", "declared_by", "definition"}});
  } else if (found.is_entity) {
    print_entity(found, console);
  } else {
    print_source(found, console);
  }
  if (!found.other_places.empty()) {
    console.report({Severity::note,
                    {},
                    codes::other_declarations,
                    "also in " + join(found.other_places, ", ")});
  }
  return Exit::done;
}

}  // namespace

Command schema_show_command() {
  return {"schema show",
          Group::schemas,
          "Show an entity's supertypes, subtypes, attributes and rules",
          "Without --schema it looks in your schema library, then in the built-in core. For a "
          "type, a function or a global rule it prints the declaration.",
          {"stepdb schema show advanced_face", "stepdb schema show IfcWall --schema ifc4.exp"},
          {positional("ENTITY", "An entity, a type, a function or a global rule"),
           option("--schema", "PATH", "An EXPRESS file, or a folder of them"), format_option()},
          run_schema_show};
}

}  // namespace stepdb::cli
