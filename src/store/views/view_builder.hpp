#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "mapping/instance_type.hpp"
#include "mapping/layout.hpp"
#include "store/views/ready_views.hpp"

// An entity's view selects from one table, and fetches every other column by a scalar subquery on
// the key. SQLite then flattens the view into any join, and a column that is not used costs
// nothing. The price is a look-up for each row when an inherited column is scanned.
//
// The one table is the entity's own. An entity that declares no attribute has none, and borrows the
// most specific table in which all its instances have rows. That depends on which types there are,
// so a view is built again when its entity gains one.
//
// Most of a schema's thousands of views are empty, and SQLite parses them all whenever it opens the
// file. To be short, an empty view takes its columns from a supertype's.
//
// An entity may inherit more columns than SQLite allows a view. Its view then has the first ones,
// and the others are in the tables of the entities that declare them.

namespace stepdb::store {

class ViewBuilder {
 public:
  /// The name under which a table stores a column: see EntityTables.
  using StoredName = std::function<std::string(const std::string& table, const mapping::Column&)>;

  /// Views also get the columns that `ready` needs, which are NULL where no schema declares them.
  ViewBuilder(StoredName stored_name, const ReadyViews& ready)
      : stored_name_(std::move(stored_name)), ready_(ready) {}

  /// Adds a schema, with the forms of step_type that it has.
  void add_schema(std::int64_t id, std::shared_ptr<const express::Schema> schema,
                  const std::vector<std::string>& forms);

  /// The entity's name, unless SQLite or the repository has a prior claim on it.
  std::string view_name(const std::string& entity_name) const;

  /// The statement that creates an entity's view; nothing if there would be no reason for one.
  std::optional<std::string> create_view_sql(const std::string& entity_name) const;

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

  /// What all schemas together say about one entity.
  struct Shape {
    bool is_wanted = false;
    std::vector<std::string> columns;
    std::vector<Edition> editions_in_use;
    const express::Entity* supertype = nullptr;  ///< The first one of the first edition.
  };

  Shape shape_of(const std::string& entity_name) const;
  std::string empty_select(const Shape& shape) const;
  std::string select(const std::string& entity_name, const Shape& shape) const;
  std::string expression(const mapping::ViewColumn& column, const std::string& table) const;
  std::string expression(const std::string& column_name, const std::vector<Edition>& editions,
                         const std::string& table) const;

  StoredName stored_name_;
  const ReadyViews& ready_;
  std::deque<SchemaInUse> schemas_;
};

}  // namespace stepdb::store
