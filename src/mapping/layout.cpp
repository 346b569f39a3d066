#include "mapping/layout.hpp"

#include <algorithm>
#include <unordered_set>

namespace stepdb::mapping {
namespace {

using express::Attribute;
using express::AttributeKind;
using express::Entity;
using express::TypeKind;

constexpr const char* type_suffix = "__type";

/// A view's columns, as the declarations of an entity's lineage are added in order.
class ViewColumns {
 public:
  /// A redeclaration adds a column only if it brings a new name. That of an inverse narrows the
  /// column that it inherits.
  void add(const Attribute& declaration) {
    const auto is_same = [&](const ViewColumn& column) {
      return column.attribute->original == declaration.original &&
             (column.name == declaration.name || declaration.name == declaration.original->name);
    };
    const auto inherited = declaration.original == &declaration
                               ? columns_.end()
                               : std::find_if(columns_.begin(), columns_.end(), is_same);
    if (inherited == columns_.end()) return add_new(declaration);
    if (declaration.kind == AttributeKind::inverse) inherited->attribute = &declaration;
  }

  std::vector<ViewColumn> take() { return std::move(columns_); }

 private:
  void add_new(const Attribute& declaration) {
    const std::string name = names_.contains(declaration.name)
                                 ? declaration.owner->name + "__" + declaration.name
                                 : declaration.name;
    if (declaration.kind == AttributeKind::inverse) return append({name, &declaration, {}});
    const Attribute& original = *declaration.original;
    append({name, &original, {original.name, affinity_of(*original.type)}});
    if (has_type_column(*original.type)) {
      append({name + type_suffix, &original, {original.name + type_suffix, Affinity::text}});
    }
  }

  void append(ViewColumn column) {
    names_.insert(column.name);
    columns_.push_back(std::move(column));
  }

  std::vector<ViewColumn> columns_;
  std::unordered_set<std::string> names_;
};

}  // namespace

std::vector<const Attribute*> own_attributes(const Entity& entity) {
  std::vector<const Attribute*> own;
  for (const Attribute* attribute : entity.attributes) {
    if (attribute->kind == AttributeKind::explicit_ && attribute->original == attribute) {
      own.push_back(attribute);
    }
  }
  return own;
}

std::vector<const Attribute*> record_attributes(const Entity& entity) {
  std::vector<const Attribute*> all;
  for (const Entity* ancestor : entity.lineage) {
    const std::vector<const Attribute*> own = own_attributes(*ancestor);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

std::string_view declared_type(Affinity affinity) {
  if (affinity == Affinity::integer) return "INTEGER";
  return affinity == Affinity::text ? "TEXT" : "";
}

Affinity affinity_of(const express::Type& type) {
  switch (express::underlying(type).kind) {
    case TypeKind::real:
    case TypeKind::number:
      return Affinity::none;
    case TypeKind::select:
      return has_type_column(type) ? Affinity::none : Affinity::integer;
    case TypeKind::integer:
    case TypeKind::boolean:
    case TypeKind::logical:
    case TypeKind::entity:
    case TypeKind::generic:
    case TypeKind::generic_entity:
      return Affinity::integer;
    default:
      return Affinity::text;
  }
}

bool has_type_column(const express::Type& type) {
  const express::Type& base = express::underlying(type);
  return base.kind == TypeKind::select && base.defined->selected_entities.empty() &&
         !base.defined->selected_types.empty();
}

bool omits_empty_rows(const Entity& entity) {
  if (entity.name != "representation_item") return false;
  const std::vector<const Attribute*> own = own_attributes(entity);
  return own.size() == 1 && express::underlying(*own.front()->type).kind == TypeKind::string;
}

std::string table_name(const Entity& entity) {
  return '_' + entity.name;
}

Table table_of(const Entity& entity) {
  Table table{table_name(entity), {{"_id", Affinity::integer}}};
  for (const Attribute* attribute : own_attributes(entity)) {
    table.columns.push_back({attribute->name, affinity_of(*attribute->type)});
    if (has_type_column(*attribute->type)) {
      table.columns.push_back({attribute->name + type_suffix, Affinity::text});
    }
  }
  return table;
}

std::vector<ViewColumn> view_columns(const Entity& entity) {
  ViewColumns columns;
  for (const AttributeKind kind : {AttributeKind::explicit_, AttributeKind::inverse}) {
    for (const Entity* ancestor : entity.lineage) {
      for (const Attribute* attribute : ancestor->attributes) {
        if (attribute->kind == kind && attribute->original->kind == kind) {
          columns.add(*attribute);
        }
      }
    }
  }
  return columns.take();
}

}  // namespace stepdb::mapping
