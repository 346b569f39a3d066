#pragma once

#include <memory>
#include <vector>

#include "store/entity_tables.hpp"
#include "store/writing/row_batch.hpp"

namespace stepdb::store {

/// Writes batches of rows, creating tables and columns as they are first needed.
///
/// Rows are most of an import's cost, so each table's go in with one `INSERT ... SELECT` from a
/// virtual table over the batch. That spares binding every value and restarting a statement.
class Inserter {
 public:
  explicit Inserter(SQLite::Database& database);
  ~Inserter();

  /// All batches must come from one RowMapper.
  void insert(const RowBatch& batch);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepdb::store
