#include <sqlite3.h>

#include <algorithm>
#include <optional>

#include "rules/validation/validate.hpp"
#include "store/guards.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/reading/load.hpp"
#include "store/sql.hpp"

namespace stepdb::rules {
namespace {

Status status_after(const Report& report) {
  if (report.is_valid()) return Status::valid;
  // With nothing found against it, the model is only too far outside the core to be judged.
  return std::ranges::any_of(report.findings, counts_against_validity) ? Status::invalid
                                                                       : Status::imported;
}

}  // namespace

Report validate(store::Connection& repository, const StoredModel& model,
                const ValidationOptions& options, const Progress& progress) {
  return validate(store::load_population(repository, model, express::Depth::everything, progress),
                  model.name, options, progress, [&](const mapping::Population& top) {
                    return measure::subject_in(repository, model, top, progress);
                  });
}

void store_report(store::Connection& repository, const StoredModel& model, const Report& report) {
  if (!report.is_complete) throw std::logic_error("only a complete report can be stored");
  std::optional<store::Transaction> own;
  if (sqlite3_get_autocommit(repository.database().getHandle()) != 0) own.emplace(repository);
  store::Facts facts;
  if (!store::is_sealed(repository, repository.require_unchanged(model))) {
    store::replace_findings(repository, model, {report.findings, true});
    store::set_status(repository, model, status_after(report));
    store::set_soundness(repository, model.id, report.is_sound());
    facts = store::facts_of(repository, model, store::FactScope::verdict);
    if (report.measurement) {
      store::replace_measures(repository, model, store::measures_text(report.measurement->parts));
      facts.merge(store::measure_facts(repository, model));
    }
  }
  store::append_log(repository, store::Action::validate, model, describe_verdict(report), facts);
  if (own) own->commit();
}

}  // namespace stepdb::rules
