#include "store/writing/type_ids.hpp"

#include "store/sql.hpp"

namespace stepdb::store {

TypeIds::TypeIds(Connection& repository, std::int64_t schema_id)
    : schema_id_(schema_id),
      last_type_id_(
          select_integer(repository.database(), "SELECT max(id) FROM step_type").value_or(0)),
      last_stored_role_id_(
          select_integer(repository.database(), "SELECT max(id) FROM step_role").value_or(0)),
      last_role_id_(last_stored_role_id_) {
  SQLite::Statement types =
      prepare(repository.database(), "SELECT form, id FROM step_type WHERE schema = ?", schema_id);
  while (types.executeStep()) {
    types_.emplace(types.getColumn(0).getString(), types.getColumn(1).getInt64());
  }
  SQLite::Statement roles(repository.database(), "SELECT entity, attribute, id FROM step_role");
  while (roles.executeStep()) {
    roles_.emplace(Role(roles.getColumn(0).getString(), roles.getColumn(1).getString()),
                   roles.getColumn(2).getInt64());
  }
}

std::int64_t TypeIds::type_id(const mapping::InstanceType& type) {
  const auto [entry, is_new] = types_.emplace(type.form, last_type_id_ + 1);
  if (is_new) {
    new_types_.push_back({++last_type_id_, type.name, type.form, {}});
    for (const express::Entity* entity : type.entities) {
      new_types_.back().entities.insert(entity->name);
    }
  }
  return entry->second;
}

std::int64_t TypeIds::role_id(const mapping::Slot& slot) {
  const auto [entry, is_new] =
      roles_.emplace(Role(slot.entity_name, slot.attribute_name), last_role_id_ + 1);
  if (is_new) ++last_role_id_;
  return entry->second;
}

std::set<std::string> TypeIds::save(Connection& repository) const {
  SQLite::Statement types(repository.database(), "INSERT INTO step_type VALUES (?, ?, ?, ?)");
  SQLite::Statement members(repository.database(), "INSERT INTO step_type_entity VALUES (?, ?)");
  SQLite::Statement roles(repository.database(), "INSERT INTO step_role VALUES (?, ?, ?)");
  std::set<std::string> entities;
  for (const NewType& type : new_types_) {
    reset_with(types, type.id, schema_id_, type.name, type.form).exec();
    for (const std::string& entity : type.entities) reset_with(members, entity, type.id).exec();
    entities.insert(type.entities.begin(), type.entities.end());
  }
  for (const auto& [role, id] : roles_) {
    if (id > last_stored_role_id_) reset_with(roles, id, role.first, role.second).exec();
  }
  return entities;
}

}  // namespace stepdb::store
