// The schemas of a file's DATA sections are compiled together, and may each declare their own
// `product`. Tables, views and findings go by name, so every such declaration but the one that the
// plain name finds is renamed `schema__product`. TYPEOF is not affected: it has qualified_names.

#include "express/resolving/draft.hpp"

namespace stepdb::express {

void qualify_rival_names(Schema::Contents& contents) {
  if (contents.find_scope(data_sections_schema) == nullptr) return;
  for (const Scope& scope : contents.scopes) {
    for (const auto& [symbol, binding] : contents.scope_names[scope.index].bindings) {
      const auto [entity, type, algorithm, constant] = binding.declaration;
      const std::string name(contents.symbols.name_of(symbol));
      const bool is_rival = (entity != nullptr && contents.find_entity(name) != entity) ||
                            (type != nullptr && contents.find_type(name) != type);
      if (!is_rival) continue;
      const std::string qualified = scope.name + "__" + name;
      contents.all_names.bindings.try_emplace(contents.symbols.intern(qualified), binding);
      if (binding.origin != Origin::declared) continue;
      edit(entity != nullptr ? entity->name : type->name) = qualified;
    }
  }
  contents.is_attribute_name.resize(contents.symbols.size());
}

}  // namespace stepdb::express
