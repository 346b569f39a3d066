#include <sqlite3.h>

#include <optional>

#include "rules/validation/validate.hpp"
#include "store/guards.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/reading/load.hpp"
#include "store/sql.hpp"

namespace stepdb::rules {
namespace {

std::string_view status_after(const Report& report) {
  if (report.is_valid()) return "valid";
  // With nothing found against it, the model is only too far outside the core to be judged.
  return report.count(Outcome::violated) + report.count(Outcome::not_evaluated) == 0 ? "imported"
                                                                                     : "invalid";
}

}  // namespace

Report validate(store::Connection& repository, const store::StoredModel& model,
                const ValidationOptions& options, const Progress& progress) {
  return validate(store::load_population(repository, model, express::Depth::everything, progress),
                  model.name, options, progress);
}

void store_report(store::Connection& repository, const store::StoredModel& model,
                  const Report& report) {
  if (!report.is_complete) throw std::logic_error("only a complete report can be stored");
  std::optional<store::Transaction> own;
  if (sqlite3_get_autocommit(repository.database().getHandle()) != 0) own.emplace(repository);
  const std::optional<store::StoredModel> current = repository.model_with_hash(model.sha256);
  if (!current || current->id != model.id || current->schema_id != model.schema_id) {
    throw Error(Failure::machine, "changed",
                model.label() + " was removed or rebound while it was validated",
                {repository.path()});
  }
  if (!store::is_sealed(repository, *current)) {
    store::replace_findings(repository, model, report.findings);
    store::set_status(repository, model, status_after(report));
  }
  store::log_validation(repository, model, describe_verdict(report));
  if (own) own->commit();
}

}  // namespace stepdb::rules
