#include "store/snapshot.hpp"

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

Snapshot::Snapshot(Connection& repository) : database_(repository.database()) {
  database_.exec("SAVEPOINT snapshot");
}

Snapshot::Snapshot(Connection& repository, const StoredModel& model) : Snapshot(repository) {
  if (select_integer(database_, "SELECT schema FROM main.step_model WHERE id = ?", model.id) !=
      model.schema_id) {
    throw Error(Failure::machine, "changed", "another program has just changed " + model.label());
  }
  if (model.instances == 0) return;
  const auto ends = select_integer(
      database_, "SELECT count(*) FROM main.step_instance_row WHERE _id IN (?, ?) AND _model = ?",
      model.first_id, model.last_id, model.id);
  if (ends != std::min<std::int64_t>(model.instances, 2) ||
      model.last_id - model.first_id + 1 != model.instances) {
    throw damage("the instances of " + model.label() + " are not where step_model says");
  }
}

Snapshot::~Snapshot() {
  database_.tryExec("RELEASE snapshot");
}

}  // namespace stepdb::store
