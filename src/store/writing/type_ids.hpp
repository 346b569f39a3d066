#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "mapping/instance_type.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// The ids of step_type and step_role. It gives out new ones without touching the database, so the
/// thread that makes rows need not wait for the one that writes them.
class TypeIds {
 public:
  TypeIds(Connection& repository, std::int64_t schema_id);

  std::int64_t type_id(const mapping::InstanceType& type);
  std::int64_t role_id(const mapping::Slot& slot);

  bool has_new_ids() const { return !new_types_.empty() || last_role_id_ != last_stored_role_id_; }

  /// Stores the ids given out since it was made. Returns the entities that gained a type.
  std::set<std::string> save(Connection& repository) const;

 private:
  using Role = std::pair<std::string, std::string>;

  struct NewType {
    std::int64_t id = 0;
    std::string name;
    std::string form;
    std::set<std::string> entities;
  };

  std::int64_t schema_id_;
  std::map<std::string, std::int64_t> types_;
  std::map<Role, std::int64_t> roles_;
  std::vector<NewType> new_types_;
  std::int64_t last_type_id_;
  std::int64_t last_stored_role_id_;
  std::int64_t last_role_id_;
};

}  // namespace stepdb::store
