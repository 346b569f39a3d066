#pragma once

#include <set>
#include <string>
#include <string_view>

#include "store/connection.hpp"

namespace stepdb::store {

/// While it lives, the tables and views that a statement names show one model only: it puts
/// temporary views of the same names in front of them. A model is one range of keys, so a query
/// then costs what that model costs. A connection has one at a time.
class Confinement {
 public:
  Confinement(Connection& repository, const StoredModel& model, std::string_view sql);
  ~Confinement();
  Confinement(const Confinement&) = delete;
  Confinement& operator=(const Confinement&) = delete;

  /// The statement to run. It differs where it said `main.` to get past temporary views.
  const std::string& sql() const { return sql_; }

 private:
  explicit Confinement(Connection& repository) : database_(repository.database()) {}

  SQLite::Database& database_;
  std::set<std::string> views_;
  std::string sql_;
};

}  // namespace stepdb::store
