#include "measure/stored.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/sql.hpp"

namespace stepdb::measure {

bool store_measurement(store::Connection& repository, const StoredModel& model,
                       const Measurement& measurement) {
  store::Transaction transaction(repository);
  repository.require_unchanged(model);
  if (store::select_integer(repository.database(),
                            "SELECT 1 FROM step_seal WHERE model = ? AND measures_sha256 NOTNULL",
                            model.id))
    return false;
  store::replace_measures(repository, model, store::measures_text(measurement.parts));
  const auto contradictions = std::ranges::count_if(measurement.findings, counts_against_validity);
  store::append_log(
      repository, store::Action::measure, model,
      fmt::format("{}, with {} contradicted", counted(measurement.parts.size(), "part"),
                  counted(contradictions, "stated value")),
      store::measure_facts(repository, model));
  transaction.commit();
  return true;
}

}  // namespace stepdb::measure
