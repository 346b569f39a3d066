#pragma once

#include <optional>

#include "store/connection.hpp"

namespace stepdb::rules {

/// While it lives, a connection has step_value(_id, 'attribute'): an attribute of any kind, derived
/// ones too, in the form of the views' columns. Given a model, the function knows no other.
class SqlFunctions {
 public:
  SqlFunctions(store::Connection& repository, const std::optional<StoredModel>& only);
  ~SqlFunctions();
  SqlFunctions(const SqlFunctions&) = delete;
  SqlFunctions& operator=(const SqlFunctions&) = delete;

 private:
  SQLite::Database& database_;
};

}  // namespace stepdb::rules
