#include "stepdb/schemas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "api/guard.hpp"
#include "api/values.hpp"
#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/description.hpp"
#include "express/sources.hpp"
#include "express/syntax.hpp"
#include "schemas/core_schema.hpp"
#include "schemas/schema_library.hpp"
#include "store/views/views.hpp"

namespace stepdb {
namespace {

using CompiledSchema = std::shared_ptr<const express::Schema>;

template <typename Declarations>
std::int64_t count_in(const express::Scope& scope, const Declarations& declarations) {
  return std::count_if(declarations.begin(), declarations.end(),
                       [&](const auto* each) { return each->scope == &scope; });
}

std::vector<SchemaSummary> summaries_of(const express::Schema& schema) {
  std::vector<SchemaSummary> summaries;
  for (const express::Scope* scope : schema.scopes()) {
    const std::int64_t rules = count_in(*scope, schema.global_rules());
    summaries.push_back({scope->name, schema.locate(scope->source).file,
                         count_in(*scope, schema.entities()), count_in(*scope, schema.types()),
                         count_in(*scope, schema.algorithms()) - rules, rules});
  }
  return summaries;
}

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

std::vector<CompiledSchema> schemas_to_search(const std::string& given) {
  const std::string path = given.empty() ? schemas::user_library_folder() : given;
  std::vector<CompiledSchema> compiled;
  if (!given.empty() ||
      (std::filesystem::is_directory(path) && !express::scan_folder(path).empty())) {
    for (std::vector<express::Source>& sources : express::gather_groups(path)) {
      compiled.push_back(express::compile_or_throw(std::move(sources), {.is_new = true}));
    }
  }
  if (given.empty()) compiled.push_back(schemas::compile_core());
  return compiled;
}

std::vector<Sighting> sightings_of(const std::string& name,
                                   const std::vector<CompiledSchema>& schemas) {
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
      Failure::usage, codes::unknown_entity,
      fmt::format("no entity, type, function or rule '{}'{}{}", name,
                  has_only_core ? " in the built-in core" : "", did_you_mean(name, known_names)));
}

/// Of the schemas that a path holds, the one called `scope`, or the only one.
CompiledSchema schema_for_scope(const std::string& path, const std::string& scope) {
  if (path.empty()) return schemas::compile_core();
  const auto wrong_call = [&](const std::string& what) {
    return Error(Failure::usage, codes::bad_argument, path + " holds " + what);
  };
  std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
  if (groups.size() > 1) {
    groups = {express::gather_schemas({scope}, express::scan_folder(path))};
    if (groups.front().empty()) {
      throw wrong_call(scope.empty() ? "several schemas; choose one with the scope option"
                                     : "no schema called '" + scope + '\'');
    }
  }
  if (groups.empty()) throw wrong_call("no schema");
  return express::compile_or_throw(std::move(groups.front()), {.is_new = true});
}

}  // namespace

std::vector<SchemaCheck> check_schemas(const std::string& path) {
  return api::guarded({}, [&] {
    std::vector<SchemaCheck> checks;
    for (std::vector<express::Source>& sources : express::gather_groups(path)) {
      express::Compilation compilation =
          express::compile(std::move(sources), {.refuses_malformed_rules = true});
      checks.push_back({std::move(compilation.diagnostics)});
      if (compilation.schema) checks.back().schemas = summaries_of(*compilation.schema);
    }
    return checks;
  });
}

Description describe_declaration(const std::string& name, const std::string& path) {
  return api::guarded({}, [&] {
    const std::vector<CompiledSchema> compiled = schemas_to_search(path);
    const std::vector<Sighting> sightings = sightings_of(to_lower(name), compiled);
    const Sighting& found = sightings.front();
    Description description{to_lower(name), found.place(), std::string(found.source),
                            express::one_line(found.source)};
    if (found.entity != nullptr) {
      description.name = found.entity->name;
      description.is_entity = true;
      description.is_abstract = found.entity->is_abstract;
      description.facts = express::describe_entity(*found.schema, *found.entity);
    }
    for (const Sighting& other : std::span(sightings).subspan(1)) {
      if (!other.schema->is_partial()) description.other_places.push_back(other.place());
    }
    return description;
  });
}

std::string schema_sql(const std::string& path) {
  return api::guarded({}, [&] {
    if (path.empty()) return store::sql_for_schema(schemas::compile_core());
    std::vector<std::vector<express::Source>> groups = express::gather_groups(path);
    if (groups.size() != 1) {
      throw Error(Failure::usage, codes::usage,
                  "this folder holds unrelated schemas; name one file", {path});
    }
    return store::sql_for_schema(
        express::compile_or_throw(std::move(groups.front()), {.is_new = true}));
  });
}

Value evaluate(const std::string& expression, const std::string& path,
               const EvaluationOptions& options) {
  return api::guarded({}, [&] {
    const mapping::Population empty(schema_for_scope(path, options.scope));
    return api::evaluate_in(rules::Context(empty, {options.is_literal, options.max_steps}), 0,
                            expression, options.scope);
  });
}

}  // namespace stepdb
