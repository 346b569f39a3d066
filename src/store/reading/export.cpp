#include "store/reading/export.hpp"

#include <algorithm>

#include "base/pipeline.hpp"
#include "part21/writer.hpp"
#include "store/reading/load.hpp"
#include "store/reading/numbers.hpp"
#include "store/reading/table_reader.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"

namespace stepdb::store {
namespace {

constexpr std::size_t instances_per_write = 16384;

struct InstanceBatch {
  std::vector<mapping::Instance> instances;
  Arena arena;
};

std::vector<Diagnostic> drop_signatures(part21::Envelope& envelope, const StoredModel& model) {
  if (envelope.signatures.empty()) return {};
  envelope.signatures.clear();
  return {{Severity::warning,
           {},
           codes::signature_dropped,
           "the signature of " + model.label() +
               " is left out, since it does not sign this text; the stored original has it"}};
}

void recount_sections(part21::Envelope& envelope, std::span<const part21::Index> indexes) {
  std::uint64_t end = 0;
  for (part21::DataSection& section : envelope.sections) {
    end += section.instance_count;
    section.instance_count = std::ranges::lower_bound(indexes, end) - indexes.begin();
    indexes = indexes.subspan(section.instance_count);
  }
}

}  // namespace

std::vector<Diagnostic> export_model(Connection& repository, const StoredModel& model,
                                     const ByteSink& sink, const Progress& progress) {
  const Snapshot snapshot(repository, model);
  const std::vector<std::uint64_t> numbers = load_numbers(repository, model);
  mapping::TypeTable types(repository.schema_of(model, express::Depth::declarations));
  TableReader reader(repository, model, types,
                     {[&](part21::Index index) { return numbers[index]; }});
  part21::Envelope envelope = load_envelope(repository, model);
  std::vector<Diagnostic> warnings = drop_signatures(envelope, model);
  part21::Writer writer(std::move(envelope), sink);

  part21::Index read = 0;
  const auto fill = [&](InstanceBatch& batch) {
    batch.arena.clear();
    batch.instances.resize(std::min(instances_per_write, numbers.size() - read));
    reader.identify(read, batch.instances);
    reader.read_values(read, batch.instances, batch.arena);
    read += static_cast<part21::Index>(batch.instances.size());
    return !batch.instances.empty();
  };
  std::size_t written = 0;
  run_pipeline<InstanceBatch>(fill, [&](const InstanceBatch& batch) {
    for (const mapping::Instance& instance : batch.instances) writer.write(instance.record());
    written += batch.instances.size();
    if (progress) progress("exporting " + model.label(), written, numbers.size());
  });
  writer.finish();
  return warnings;
}

part21::Envelope envelope_for(Connection& repository, const StoredModel& model,
                              std::span<const part21::Index> indexes,
                              std::vector<Diagnostic>& warnings) {
  part21::Envelope envelope = load_envelope(repository, model);
  envelope.anchors.clear();
  for (Diagnostic& each : drop_signatures(envelope, model)) warnings.push_back(std::move(each));
  const auto schema = repository.schema_of(model, express::Depth::declarations);
  const auto governs_sections = [](const express::Scope* scope) {
    return scope->name == express::data_sections_schema;
  };
  if (std::ranges::any_of(schema->scopes(), governs_sections)) {
    recount_sections(envelope, indexes);
  } else {
    envelope.sections.resize(1);
    envelope.sections.front().instance_count = indexes.size();
  }
  return envelope;
}

std::vector<Diagnostic> export_instances(Connection& repository, const StoredModel& model,
                                         std::span<const part21::Index> indexes,
                                         const ByteSink& sink) {
  InstanceReader reader(repository, model);
  std::vector<Diagnostic> warnings;
  part21::Writer writer(envelope_for(repository, model, indexes, warnings), sink);
  for (const part21::Index index : indexes) writer.write(reader.read(index).record());
  writer.finish();
  return warnings;
}

}  // namespace stepdb::store
