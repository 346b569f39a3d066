#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mapping/instance_type.hpp"
#include "mapping/layout.hpp"

// An entity's view selects from one table, and fetches every other column by a scalar subquery on
// the key. SQLite then flattens the view into any join, and a column that is not used costs
// nothing. The price is a look-up for each row when an inherited column is scanned.
//
// The one table is the entity's own. An entity that declares no attribute has none, and borrows the
// most specific table in which all its instances have rows. That depends on which types there are,
// so a view is built again when its entity gains one.

namespace stepdb::store {

class ViewBuilder {
 public:
  /// The name under which a table stores a column: see Tables.
  using StoredName = std::function<std::string(const std::string& table, const mapping::Column&)>;

  explicit ViewBuilder(StoredName stored_name) : stored_name_(std::move(stored_name)) {}

  /// Adds a schema, with the forms of step_type that it has.
  void add_schema(std::int64_t id, std::shared_ptr<const express::Schema> schema,
                  const std::vector<std::string>& forms);

  /// The statement that creates the view `view_name` for an entity. It also has `more_columns`,
  /// which are NULL where no schema declares them. Nothing, if there would be no reason for it.
  std::optional<std::string> create_view_sql(
      const std::string& entity_name, const std::string& view_name,
      const std::optional<std::vector<std::string>>& more_columns) const;

 private:
  struct SchemaInUse {
    std::int64_t id = 0;
    mapping::TypeTable types;
    std::vector<std::vector<const mapping::InstanceType*>> types_of_entity;
  };

  /// An entity as one schema declares it.
  struct Edition {
    std::int64_t schema_id = 0;
    std::vector<mapping::ViewColumn> columns;
    std::vector<const mapping::InstanceType*> types;
  };

  std::string expression(const mapping::ViewColumn& column, const std::string& table) const;
  std::string expression(const std::string& column_name, const std::vector<Edition>& editions,
                         const std::string& table) const;

  StoredName stored_name_;
  std::deque<SchemaInUse> schemas_;
};

}  // namespace stepdb::store
