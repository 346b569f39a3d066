#include "store/views/view_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "base/embedded.hpp"
#include "base/text.hpp"
#include "store/entity_tables.hpp"
#include "store/quoting.hpp"

namespace stepdb::store {
namespace {

using express::Entity;
using mapping::InstanceType;

constexpr const char* instance_table_name = "step_instance_row";

/// Besides `_id`, `_model`, `_no` and `_type`.
constexpr std::size_t most_attribute_columns = most_columns - 4;
/// SQLite expands a chain of views by recursion, and copies the columns at each link. An empty view
/// with a longer lineage than this lists its own.
constexpr std::size_t longest_view_chain = 32;

bool has_rows_in(const InstanceType& type, const std::string& entity_name) {
  return std::any_of(type.entities.begin(), type.entities.end(), [&](const Entity* entity) {
    return entity->name == entity_name && !mapping::own_attributes(*entity).empty() &&
           !mapping::omits_empty_rows(*entity);
  });
}

/// The table for a view to select from: one in which all these types have rows.
std::string common_table(const std::string& entity_name,
                         const std::vector<const InstanceType*>& types) {
  const Entity* best = nullptr;
  for (const Entity* entity : types.front()->entities) {
    const auto has_rows = [&](const InstanceType* type) {
      return has_rows_in(*type, entity->name);
    };
    if (!std::all_of(types.begin(), types.end(), has_rows)) continue;
    if (entity->name == entity_name) return mapping::table_name(*entity);
    if (best == nullptr || entity->lineage.size() > best->lineage.size()) best = entity;
  }
  return best == nullptr ? instance_table_name : mapping::table_name(*best);
}

/// Brackets, since SQLite reads a missing column in double quotes as a string.
std::string lookup(const std::string& column, const std::string& from) {
  return fmt::format("SELECT [{}] FROM {} WHERE _id = t._id", column, from);
}

/// A column of the view's current row, which may be in another table.
std::string fetched(const std::string& column, const std::string& from, const std::string& table) {
  return from == table ? "t." + sql_name(column) : '(' + lookup(column, from) + ')';
}

std::string types_of(const std::string& entity_name) {
  return fmt::format("(SELECT type FROM step_type_entity WHERE entity = {})",
                     sql_text(entity_name));
}

std::string inverse_expression(const express::Attribute& inverse) {
  const express::TypeKind kind = express::underlying(*inverse.type).kind;
  const char* result = kind == express::TypeKind::set   ? "json_group_array(DISTINCT source)"
                       : kind == express::TypeKind::bag ? "json_group_array(source)"
                                                        : "min(source)";
  const express::Attribute& role = *inverse.inverse_of;
  // The unary plus keeps SQLite on the key's first column, where the rows of one target are.
  std::string sql = fmt::format(
      "(SELECT {} FROM step_ref_row WHERE target = t._id"
      " AND +role = (SELECT id FROM step_role WHERE entity = {} AND attribute = {})",
      result, sql_text(role.owner->name), sql_text(role.name));
  if (inverse.inverse_entity != role.owner) {
    sql += " AND (SELECT _type FROM step_instance_row WHERE _id = source) IN " +
           types_of(inverse.inverse_entity->name);
  }
  return sql + ')';
}

}  // namespace

void ViewBuilder::add_schema(std::int64_t id, std::shared_ptr<const express::Schema> schema,
                             const std::vector<std::string>& forms) {
  schemas_.push_back({id, mapping::TypeTable(std::move(schema)), {}});
  SchemaInUse& use = schemas_.back();
  use.types_of_entity.resize(use.types.schema()->entities().size());
  for (const std::string& form : forms) {
    const InstanceType& type = use.types.type_of_form(form);
    for (const Entity* entity : type.entities) use.types_of_entity[entity->index].push_back(&type);
  }
}

std::string ViewBuilder::view_name(const std::string& entity_name) const {
  bool is_taken = entity_name.starts_with("sqlite_") || ready_.statements.contains(entity_name);
  if (entity_name.starts_with("step_")) {
    for (const EmbeddedFile& migration : embedded_files("migrations/")) {
      is_taken = is_taken || std::ranges::binary_search(words_in(migration.text), entity_name);
    }
  }
  return is_taken ? "entity__" + entity_name : entity_name;
}

std::optional<std::string> ViewBuilder::create_view_sql(const std::string& entity_name) const {
  const Shape shape = shape_of(entity_name);
  if (!shape.is_wanted) return std::nullopt;
  return fmt::format(
      "CREATE VIEW {} AS {}", sql_name(view_name(entity_name)),
      shape.editions_in_use.empty() ? empty_select(shape) : select(entity_name, shape));
}

ViewBuilder::Shape ViewBuilder::shape_of(const std::string& entity_name) const {
  Shape shape;
  std::unordered_set<std::string> taken;
  const auto add_column = [&](const std::string& name) {
    const bool is_own = name.starts_with('_');
    if (is_own || taken.size() == most_attribute_columns) return;
    if (taken.insert(name).second) shape.columns.push_back(name);
  };
  for (const SchemaInUse& use : schemas_) {
    const Entity* entity = use.types.schema()->find_entity(entity_name);
    if (entity == nullptr || entity->name != entity_name) continue;
    if (!shape.is_wanted && !entity->supertypes.empty() &&
        entity->lineage.size() <= longest_view_chain) {
      // Where two SCHEMAs declare one name, the view of that name may be the other's.
      const Entity* supertype = entity->supertypes.front();
      if (use.types.schema()->find_entity(supertype->name) == supertype)
        shape.supertype = supertype;
    }
    shape.is_wanted = true;
    Edition edition{use.id, mapping::view_columns(*entity), use.types_of_entity[entity->index]};
    for (const mapping::ViewColumn& column : edition.columns) add_column(column.name);
    if (!edition.types.empty()) shape.editions_in_use.push_back(std::move(edition));
  }
  if (const auto need = ready_.needs.find(entity_name); need != ready_.needs.end()) {
    shape.is_wanted = true;
    for (const std::string& column : need->second) add_column(column);
  }
  return shape;
}

std::string ViewBuilder::empty_select(const Shape& shape) const {
  std::string columns = "0 _id,0 _model,0 _no,0 _type";
  std::string source;
  std::size_t inherited = 0;
  if (shape.supertype != nullptr) {
    const std::string& supertype = shape.supertype->name;
    const Shape above = shape_of(supertype);
    const bool is_prefix =
        std::ranges::mismatch(above.columns, shape.columns).in1 == above.columns.end();
    if (above.is_wanted && is_prefix) {
      columns = "*";
      source = " FROM " + sql_name(view_name(supertype));
      inherited = above.columns.size();
    }
  }
  for (const std::string& column : std::span(shape.columns).subspan(inherited)) {
    columns += ",0 " + sql_name(column);
  }
  return fmt::format("SELECT {}{} WHERE 0", columns, source);
}

std::string ViewBuilder::select(const std::string& entity_name, const Shape& shape) const {
  std::vector<const InstanceType*> types;
  for (const Edition& edition : shape.editions_in_use) {
    types.insert(types.end(), edition.types.begin(), edition.types.end());
  }
  const std::string table = common_table(entity_name, types);
  const std::string type_id = fetched("_type", instance_table_name, table);
  std::string sql = fmt::format(
      "SELECT t._id,\n  {} AS _model,\n  {} AS _no,\n"
      "  (SELECT name FROM step_type WHERE id = {}) AS _type",
      fetched("_model", instance_table_name, table), fetched("_no", instance_table_name, table),
      type_id);
  for (const std::string& column : shape.columns) {
    sql += fmt::format(",\n  {} AS {}", expression(column, shape.editions_in_use, table),
                       sql_name(column));
  }
  sql += fmt::format("\nFROM {} t", sql_name(table));
  if (table != '_' + entity_name) {
    sql += fmt::format("\nWHERE {} IN {}", type_id, types_of(entity_name));
  }
  return sql;
}

std::string ViewBuilder::expression(const mapping::ViewColumn& column,
                                    const std::string& table) const {
  if (column.attribute->kind == express::AttributeKind::inverse) {
    return inverse_expression(*column.attribute);
  }
  const std::string owner = mapping::table_name(*column.attribute->owner);
  const std::string stored = stored_name_(owner, column.stored);
  if (!mapping::omits_empty_rows(*column.attribute->owner)) return fetched(stored, owner, table);
  // A subquery gives its first row.
  return '(' + lookup(stored, owner) + " UNION ALL SELECT '')";
}

std::string ViewBuilder::expression(const std::string& column_name,
                                    const std::vector<Edition>& editions,
                                    const std::string& table) const {
  std::vector<std::string> by_edition;
  for (const Edition& edition : editions) {
    const auto column = std::find_if(edition.columns.begin(), edition.columns.end(),
                                     [&](const auto& known) { return known.name == column_name; });
    by_edition.push_back(column == edition.columns.end() ? "NULL" : expression(*column, table));
  }
  if (std::equal(by_edition.begin() + 1, by_edition.end(), by_edition.begin()))
    return by_edition[0];

  std::string sql = fmt::format("CASE (SELECT schema FROM step_type WHERE id = {})",
                                fetched("_type", instance_table_name, table));
  for (std::size_t i = 0; i < editions.size(); ++i) {
    if (by_edition[i] == "NULL") continue;
    sql += fmt::format(" WHEN {} THEN {}", editions[i].schema_id, by_edition[i]);
  }
  return sql + " END";
}

}  // namespace stepdb::store
