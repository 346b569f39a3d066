#include "store/snapshot.hpp"

#include <SQLiteCpp/Transaction.h>
#include <sqlite3.h>

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

Snapshot::Snapshot(Connection& repository) {
  if (sqlite3_get_autocommit(repository.database().getHandle()) == 0) return;
  own_ = std::make_unique<SQLite::Transaction>(repository.database());
}

Snapshot::Snapshot(Connection& repository, const StoredModel& model) : Snapshot(repository) {
  SQLite::Database& database = repository.database();
  if (select_integer(database, "SELECT schema FROM main.step_model WHERE id = ?", model.id) !=
      model.schema_id) {
    throw Error(Failure::machine, codes::changed,
                "another program has just changed " + model.label());
  }
  if (model.instances == 0) return;
  const auto ends = select_integer(
      database, "SELECT count(*) FROM main.step_instance_row WHERE _id IN (?, ?) AND _model = ?",
      model.first_id, model.last_id, model.id);
  if (ends != std::min<std::int64_t>(model.instances, 2) ||
      model.last_id - model.first_id + 1 != model.instances) {
    throw damage("the instances of " + model.label() + " are not where step_model says");
  }
}

Snapshot::~Snapshot() {
  try {
    // Rolling temporary views back would have SQLite parse all the others again.
    if (own_) own_->commit();
  } catch (const SQLite::Exception&) {
    own_.reset();  // Once SQLite has met a corrupt page, only a rollback ends its transaction.
  }
}

}  // namespace stepdb::store
