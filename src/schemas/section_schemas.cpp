#include "schemas/section_schemas.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "express/sources.hpp"

namespace stepdb::schemas {

SectionSchemas::SectionSchemas(const express::Schema& main) {
  add_sources(main);
}

bool SectionSchemas::add(const SchemaName& wanted, const express::Schema& schema) {
  if (declared_.contains(wanted.name)) return true;
  const express::Scope* scope = schema.find_scope(wanted.name);
  for (const express::Scope* other : schema.scopes()) {
    if (scope != nullptr || wanted.protocol.empty()) break;
    if (parse_schema_name(other->name).protocol == wanted.protocol) scope = other;
  }
  if (scope == nullptr || schema.is_partial()) return false;
  add_sources(schema);
  if (!declared_.contains(scope->name)) return false;
  if (declared_.insert(wanted.name).second) {
    aliases_ += fmt::format("SCHEMA {}; USE FROM {}; END_SCHEMA;\n", wanted.name, scope->name);
  }
  return true;
}

std::vector<express::Source> SectionSchemas::sources() const {
  std::vector<express::Source> all = sources_;
  all.push_back({fmt::format("{}.exp", express::data_sections_schema),
                 fmt::format("-- Written by stepdb: each DATA section is governed by the schema "
                             "that it names.\nSCHEMA {}; END_SCHEMA;\n{}",
                             express::data_sections_schema, aliases_)});
  return all;
}

void SectionSchemas::add_sources(const express::Schema& schema) {
  // A schema that a repository has kept may bring the text that sources() wrote for another file.
  const auto is_unwanted = [&](const express::SchemaHeading& heading) {
    return declared_.contains(heading.name) || heading.name == express::data_sections_schema;
  };
  for (const express::Source& source : schema.sources()) {
    const std::vector<express::SchemaHeading> headings = express::headings_in(source.bytes);
    if (std::any_of(headings.begin(), headings.end(), is_unwanted)) continue;
    sources_.push_back(source);
    for (const express::SchemaHeading& heading : headings) declared_.insert(heading.name);
  }
}

}  // namespace stepdb::schemas
