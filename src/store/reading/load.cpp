#include "store/reading/load.hpp"

#include <algorithm>

#include "store/ledger/findings.hpp"
#include "store/reading/numbers.hpp"
#include "store/reading/table_reader.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"

namespace stepdb::store {

mapping::Population load_population(Connection& repository, const StoredModel& model,
                                    express::Depth depth, const Progress& progress) {
  constexpr std::size_t instances_per_run = 32768;
  const Snapshot snapshot(repository, model);
  mapping::Population population(repository.schema_of(model, depth));
  population.envelope = load_envelope(repository, model);
  population.reading_findings = load_reading_findings(repository, model);

  std::vector<mapping::Instance>& instances = population.instances;
  TableReader reader(repository, model, population.types,
                     {[&](part21::Index index) { return instances[index].number; },
                      [&](std::uint64_t number) { return population.numbers.find(number); }});
  instances.resize(static_cast<std::size_t>(model.instances));
  reader.identify(0, instances);
  for (part21::Index index = 0; index < instances.size(); ++index) {
    population.numbers.add(instances[index].number, index);
  }
  add_external_numbers(population.numbers, population.envelope);

  Arena& arena = population.arenas.emplace_back();
  for (std::size_t first = 0; first < instances.size(); first += instances_per_run) {
    const std::size_t count = std::min(instances_per_run, instances.size() - first);
    reader.read_values(static_cast<part21::Index>(first),
                       std::span(instances).subspan(first, count), arena);
    if (progress) progress("loading " + model.label(), first, instances.size());
  }
  return population;
}

}  // namespace stepdb::store
