#pragma once

#include <vector>

#include "base/arena.hpp"
#include "mapping/layout.hpp"
#include "mapping/sql_value.hpp"

namespace stepdb::store {

/// Rows for one table, in the order of its key.
struct TableRows {
  const mapping::Table* table = nullptr;
  std::vector<mapping::SqlValue> values;  ///< Row after row, each as wide as the table.
};

/// Some of a model's rows. A table keeps its place in `tables` from batch to batch.
struct RowBatch {
  std::vector<TableRows> tables;
  Arena arena;                   ///< Holds their text.
  std::uint64_t steps_done = 0;  ///< Out of RowMapper::steps().
};

}  // namespace stepdb::store
