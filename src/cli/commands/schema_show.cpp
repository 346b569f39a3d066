#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <span>

#include "base/text.hpp"
#include "cli/output/rows.hpp"
#include "express/description.hpp"
#include "express/sources.hpp"
#include "express/syntax.hpp"
#include "schemas/core_schema.hpp"
#include "schemas/schema_library.hpp"

namespace stepdb::cli {
namespace {

using Schemas = std::vector<std::shared_ptr<const express::Schema>>;

/// A declaration that was found, and the text that it stands in.
struct Sighting {
  const express::Schema* schema = nullptr;
  const express::Entity* entity = nullptr;
  std::string_view source;

  std::string place() const {
    if (schema->is_partial()) return "the built-in core";
    const Location location = schema->locate(source);
    return fmt::format("{}:{}", location.file, location.line);
  }
};

Schemas schemas_to_show(const Arguments& arguments) {
  const bool is_given = arguments.has("--schema");
  const std::string path = is_given ? arguments.text("--schema") : schemas::user_library_folder();
  Schemas schemas;
  if (is_given || (std::filesystem::is_directory(path) && !express::scan_folder(path).empty())) {
    for (std::vector<express::Source>& sources : express::gather_groups(path)) {
      schemas.push_back(express::compile_or_throw(std::move(sources)));
    }
  }
  if (!is_given) schemas.push_back(schemas::compile_core());
  return schemas;
}

std::vector<Sighting> sightings_of(const std::string& name, const Schemas& schemas) {
  std::vector<Sighting> sightings;
  std::vector<std::string> known_names;
  for (const auto& schema : schemas) {
    const auto look_among = [&](const auto& declarations) {
      for (const auto* each : declarations) {
        known_names.push_back(each->name);
        if (each->name == name) sightings.push_back({schema.get(), nullptr, each->source});
      }
    };
    if (const express::Entity* entity = schema->find_entity(name)) {
      sightings.push_back({schema.get(), entity, entity->source});
      continue;
    }
    look_among(schema->entities());
    look_among(schema->types());
    look_among(schema->algorithms());
  }
  if (!sightings.empty()) return sightings;
  const bool has_only_core = schemas.front()->is_partial();
  throw Error(
      Failure::usage, "unknown-entity",
      fmt::format("no entity, type, function or rule '{}'{}{}", name,
                  has_only_core ? " in the built-in core" : "", did_you_mean(name, known_names)));
}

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

std::string line_of(const express::Fact& fact) {
  if (fact.kind == "where" || fact.kind == "unique") {
    return fmt::format("{}.{}: {}", fact.declared_by, fact.name, fact.definition);
  }
  const char* separator = fact.name.empty() || fact.definition.empty() ? "" : " : ";
  return fact.name + separator + fact.definition;
}

void print_entity(const Sighting& found, Console& console) {
  const express::Entity& entity = *found.entity;
  console.print_line(fmt::format("ENTITY {}{}, from {}", entity.name,
                                 entity.is_abstract ? " (abstract)" : "", found.place()));
  std::string_view kind;
  for (const express::Fact& fact : express::describe_entity(*found.schema, entity)) {
    if (fact.kind != kind) console.print(fmt::format("\n{}\n", heading_of(fact.kind)));
    kind = fact.kind;
    const bool names_owner = !fact.declared_by.empty() && fact.declared_by != entity.name &&
                             kind != "where" && kind != "unique";
    console.print_line("  " + line_of(fact) + (names_owner ? "  -- " + fact.declared_by : ""));
  }
}

void print_source(const Sighting& found, Console& console) {
  console.print_line("-- from " + found.place());
  for (const std::string_view line : split(found.source, '\n')) {
    std::string text(line.substr(0, line.find_last_not_of("\r\t ") + 1));
    std::replace(text.begin(), text.end(), '\t', ' ');
    console.print_line(text);
  }
}

void write_facts(const Sighting& found, const std::string& name, RowWriter rows) {
  if (found.entity == nullptr) {
    rows.write({"declaration", name, std::monostate{}, express::one_line(found.source)});
  } else {
    const auto cell = [](const std::string& text) { return text.empty() ? Cell{} : Cell{text}; };
    for (const express::Fact& fact : express::describe_entity(*found.schema, *found.entity)) {
      rows.write(
          {std::string(fact.kind), cell(fact.name), cell(fact.declared_by), cell(fact.definition)});
    }
  }
  rows.finish();
}

Exit run_schema_show(const Arguments& arguments, Console& console) {
  const Format format = format_of(arguments);
  const std::string name = to_lower(arguments.text("ENTITY"));
  const Schemas schemas = schemas_to_show(arguments);
  const std::vector<Sighting> sightings = sightings_of(name, schemas);
  const Sighting& found = sightings.front();
  if (format != Format::table) {
    write_facts(found, name, {console, format, {"kind", "name", "declared_by", "definition"}});
  } else if (found.entity != nullptr) {
    print_entity(found, console);
  } else {
    print_source(found, console);
  }
  std::vector<std::string> others;
  for (const Sighting& other : std::span(sightings).subspan(1)) {
    if (!other.schema->is_partial()) others.push_back(other.place());
  }
  if (!others.empty()) {
    console.report({Severity::note, {}, "other-declarations", "also in " + join(others, ", ")});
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
