#pragma once

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Statement.h>

#include <string>

#include "store/connection.hpp"

namespace stepdb::product {

/// `SELECT columns FROM view`, for the rows whose `_id` is one model's, followed by `tail`.
inline SQLite::Statement model_rows(store::Connection& repository, const StoredModel& model,
                                    const std::string& columns, const std::string& view,
                                    const std::string& tail = "ORDER BY _id") {
  SQLite::Statement rows(repository.database(), "SELECT " + columns + " FROM " + view +
                                                    " WHERE _id BETWEEN ? AND ? " + tail);
  rows.bind(1, model.first_id);
  rows.bind(2, model.last_id);
  return rows;
}

}  // namespace stepdb::product
