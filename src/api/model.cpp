#include "stepdb/model.hpp"

#include <cmath>

#include <SQLiteCpp/Exception.h>

#include "api/model_state.hpp"
#include "api/values.hpp"
#include "archive/bag/bag.hpp"
#include "archive/seal/sealing.hpp"
#include "graph/answers.hpp"
#include "measure/measure.hpp"
#include "measure/stored.hpp"
#include "pages/report/report.hpp"
#include "pmi/listing.hpp"
#include "product/bom.hpp"
#include "product/export/export_part.hpp"
#include "product/occurrences.hpp"
#include "product/tree.hpp"
#include "scene/formats/formats.hpp"
#include "schemas/schema_finder.hpp"
#include "store/derived/assemblies.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/file/opening.hpp"
#include "store/reading/export.hpp"
#include "store/snapshot.hpp"
#include "store/sources/schemas.hpp"
#include "store/writing/import.hpp"

namespace stepdb {

using api::Lease;
using api::progress_of;
using store::Access;

namespace {

mapping::Population load_whole(const api::ModelState& state, express::Depth depth,
                               const Monitor& monitor, StoredModel& loaded) {
  return state.call(Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
    loaded = model;
    return store::load_population(lease.connection(), model, depth, progress_of(monitor));
  });
}

measure::Subject subject_of(const api::ModelState& state, const StoredModel& model,
                            const mapping::Population& top, const Monitor& monitor) {
  Lease lease(state.pool, Access::read, monitor);
  return measure::subject_in(lease.connection(), model, top, progress_of(monitor));
}

/// Rules take longest and work in memory, so other programs may write meanwhile.
Report check_unlocked(const api::ModelState& state, const ValidationOptions& options,
                      const Monitor& monitor, StoredModel& checked) {
  const mapping::Population population =
      load_whole(state, express::Depth::everything, monitor, checked);
  return api::guarded(monitor, [&] {
    Report report = rules::validate(
        population, checked.name, options, progress_of(monitor),
        [&](const mapping::Population& top) { return subject_of(state, checked, top, monitor); });
    if (report.measurement) api::notify(monitor, report.measurement->warnings);
    return report;
  });
}

/// Returns why it could not, or "".
std::string try_to_store(const api::ModelState& state, const StoredModel& model,
                         const Measurement& measurement, const Monitor& monitor) {
  try {
    Lease lease(state.pool, Access::write, monitor);
    const bool is_stored = measure::store_measurement(lease.connection(), model, measurement);
    return is_stored ? "" : model.label() + " is sealed with its measures";
  } catch (const SQLite::Exception& exception) {
    if (!store::is_refusal_to_write(exception)) throw;
    return "the repository cannot be written to";
  }
}

structure::Assembly assembly_of(Lease& lease, const StoredModel& model) {
  const store::Snapshot one_state(lease.connection());
  return store::Assemblies(lease.connection()).of(model);
}

}  // namespace

const StoredModel& Model::stored() const {
  return state_->stored;
}

Status Model::status() const {
  return state_->read([](Lease&, const StoredModel& model) { return model.status; });
}

Value Model::evaluate(const std::string& expression, const EvaluationOptions& options,
                      const Monitor& monitor) const {
  return state_->with_loaded(monitor, [&](rules::LoadedModel& loaded) {
    return api::evaluate_in(loaded.context({options.is_literal, options.max_steps}),
                            loaded.model().first_id, expression, options.scope);
  });
}

BillOfMaterials Model::bill_of_materials() const {
  return state_->read([](Lease& lease, const StoredModel& model) {
    return product::bill_of_materials(assembly_of(lease, model));
  });
}

AssemblyTree Model::tree(std::size_t depth) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    return product::tree_of(assembly_of(lease, model), depth);
  });
}

std::vector<Diagnostic> Model::occurrences(const std::function<void(const Occurrence&)>& visit,
                                           std::size_t depth) const {
  const structure::Assembly assembly = state_->read(assembly_of);
  return api::guarded({}, [&] {
    product::visit_occurrences(assembly, depth, api::shielded(visit));
    return assembly.diagnostics(structure::Assembly::Concern::placements);
  });
}

PmiList Model::pmi() const {
  return state_->read([](Lease& lease, const StoredModel& model) {
    const structure::Outline outline = store::load_outline(lease.connection(), model);
    return pmi::listing_of(outline.population, outline.structure).list;
  });
}

MeshSummary Model::write_mesh(const MeshOptions& options, const ByteSink& sink,
                              const Monitor& monitor) const {
  if (std::min(options.width, options.height) < 16 ||
      std::max(options.width, options.height) > 4096)
    throw Error(Failure::usage, codes::usage, "a picture's sides have from 16 to 4096 pixels");
  StoredModel model;
  const mapping::Population population =
      load_whole(*state_, express::Depth::declarations, monitor, model);
  return api::guarded(monitor, [&] {
    return scene::write_mesh(subject_of(*state_, model, population, monitor), options,
                             api::shielded(sink), progress_of(monitor));
  });
}

std::string Model::html_report() const {
  return html_report({});
}

std::string Model::html_report(const Monitor& monitor) const {
  const pages::ReportDraft draft =
      state_->call(Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
        return pages::ReportDraft(lease.connection(), model, progress_of(monitor));
      });
  return api::guarded(monitor,
                      [&] { return pages::standalone_page(draft.finish(progress_of(monitor))); });
}

CyclesAnswer Model::cycles(const CyclesQuestion& question) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader reader(lease.connection(), model, express::Depth::everything);
    return graph::cycles_of(reader, question);
  });
}

void Model::write(const ByteSink& sink, const Monitor& monitor) const {
  state_->call(Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
    api::notify(monitor, store::export_model(lease.connection(), model, api::shielded(sink),
                                             progress_of(monitor)));
  });
}

void Model::write_part(const std::string& part, const ByteSink& sink,
                       const Monitor& monitor) const {
  state_->call(Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
    api::notify(monitor, product::export_part(lease.connection(), model, part, api::shielded(sink),
                                              progress_of(monitor)));
  });
}

Report Model::check(const ValidationOptions& options, const Monitor& monitor) const {
  StoredModel checked;
  return check_unlocked(*state_, options, monitor, checked);
}

Report Model::validate(const ValidationOptions& options, const Monitor& monitor) const {
  StoredModel checked;
  Report report = check_unlocked(*state_, options, monitor, checked);
  if (!report.is_complete) return report;
  api::guarded(monitor, [&] {
    rules::store_report(Lease(state_->pool, Access::write, monitor).connection(), checked, report);
  });
  return report;
}

Measurement Model::measure(const MeasureOptions& options, const Monitor& monitor) const {
  if (!std::isfinite(options.tolerance) || options.tolerance < 0)
    throw Error(Failure::usage, codes::usage, "a tolerance is a number that is not negative");
  StoredModel model;
  const mapping::Population population =
      load_whole(*state_, express::Depth::declarations, monitor, model);
  return api::guarded(monitor, [&] {
    Measurement measurement = measure::measure(subject_of(*state_, model, population, monitor),
                                               options, progress_of(monitor));
    const std::string obstacle =
        options.stores ? try_to_store(*state_, model, measurement, monitor) : "";
    if (!obstacle.empty()) {
      api::notify(monitor, {{Severity::note,
                             {},
                             codes::not_stored,
                             obstacle + ", so step_measure stays as it was"}});
    }
    return measurement;
  });
}

SealResult Model::seal(const SealOptions& options, const Monitor& monitor) const {
  SealOptions own = options;
  if (own.signer && own.signer->passphrase) {
    own.signer->passphrase = [ask = own.signer->passphrase] {
      std::string passphrase;
      api::shielded(std::function([&] { passphrase = ask(); }))();
      return passphrase;
    };
  }
  return state_->call(Access::write, monitor, [&](Lease& lease, const StoredModel& model) {
    return archive::seal_model(lease.connection(), model, own, progress_of(monitor));
  });
}

void Model::write_bag(const std::string& folder, const Monitor& monitor) const {
  state_->call(Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
    const Progress progress = progress_of(monitor);
    const auto report = [&] {
      return pages::standalone_page(
          pages::ReportDraft(lease.connection(), model, progress).finish(progress));
    };
    api::notify(monitor, archive::write_bag(lease.connection(), model, folder, report, progress));
  });
}

ImportResult Model::rebind(const std::string& schema, const Monitor& monitor) const {
  return state_->call(Access::write, monitor, [&](Lease& lease, const StoredModel& model) {
    schemas::SchemaFinder finder(
        store::with_kept_schemas(schemas::usual_search(schema), lease.connection()));
    store::Imported rebound =
        store::rebind_model(lease.connection(), model, finder, progress_of(monitor));
    lease.pass_on_warnings(monitor);
    api::notify(monitor, rebound.notes);
    return ImportResult{model.source_name, std::nullopt, std::move(rebound.model), true,
                        std::move(rebound.findings)};
  });
}

void Model::remove(const Monitor& monitor) const {
  state_->call(Access::write, monitor, [](Lease& lease, const StoredModel& model) {
    store::remove_model(lease.connection(), model);
  });
}

}  // namespace stepdb
