#include "express/resolving/size_limits.hpp"

#include <fmt/format.h>

#include "express/resolving/draft.hpp"

namespace stepdb::express {

void SizeLimits::require(std::size_t count, std::size_t most, std::string_view things,
                         std::string_view source) const {
  if (!apply_ || count <= most) return;
  throw Oversize{
      {Problem::limit, source, fmt::format("more than the limit of {} {}", most, things)}};
}

void SizeLimits::add_implied(std::size_t count, std::string_view source) {
  require(implied_ += count, most_implied_names,
          "names are inherited, interfaced, or held through nested or extended types", source);
}

void check_declared_sizes(const Draft& draft) {
  const SizeLimits& limits = draft.limits;
  const auto limit_name = [&](const auto* declared) {
    limits.require(declared->name.size(), longest_name, "letters in a name", declared->source);
  };
  for (const Scope* scope : draft.contents.scopes.list()) limit_name(scope);
  for (const Attribute* attribute : draft.contents.attributes.list()) limit_name(attribute);
  for (const Entity* entity : draft.contents.entities.list()) {
    limit_name(entity);
    limits.require(entity->index + 1, most_declarations, "entities", entity->source);
  }
  for (const DefinedType* type : draft.contents.types.list()) {
    limit_name(type);
    limits.require(type->index + 1, most_declarations, "defined types", type->source);
  }
  for (const Algorithm* algorithm : draft.contents.algorithms.list()) {
    limits.require(algorithm->parameters.size() + algorithm->locals.size(), most_variables,
                   "variables in an algorithm", algorithm->source);
  }
}

}  // namespace stepdb::express
