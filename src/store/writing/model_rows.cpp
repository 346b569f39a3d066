#include "store/writing/model_rows.hpp"

#include <fmt/format.h>

#include "base/pipeline.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/guards.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"
#include "store/views/views.hpp"
#include "store/writing/inserter.hpp"
#include "store/writing/write_back.hpp"

namespace stepdb::store {
namespace {

/// About 10 MB of the file.
constexpr std::size_t batches_per_write_back = 32;

void insert_all(SQLite::Database& database, RowMapper& mapper, const Reading& reading,
                WriteBack& write_back, const Progress& progress, const SpareWork& spare) {
  const std::string stage = "importing " + reading.input.name();
  Inserter inserter(database);
  std::size_t batches = 0;
  const auto insert = [&](const RowBatch& batch) {
    inserter.insert(batch);
    if (++batches % batches_per_write_back == 0) write_back.start();
    if (progress) progress(stage, batch.steps_done, mapper.steps());
  };
  run_pipeline<RowBatch>([&](RowBatch& batch) { return mapper.next(batch); }, insert, spare);
  reading.input.require_unchanged();
}

std::vector<Finding> write_instances(Connection& repository, StoredModel& model,
                                     const Reading& reading, structure::Outliner& outliner,
                                     const Progress& progress, const SpareWork& spare) {
  const StoredSchema schema = store_schema(repository, reading.schema);
  TypeIds type_ids(repository, schema.id);
  RowMapper mapper(reading, model, type_ids, &outliner);
  WriteBack write_back(repository.database());
  insert_all(repository.database(), mapper, reading, write_back, progress, spare);

  const std::set<std::string> changed_entities = type_ids.save(repository);
  if (schema.is_new) {
    refresh_all_views(repository);
  } else if (!changed_entities.empty()) {
    refresh_views(repository, changed_entities);
  }

  model.schema_id = schema.id;
  model.schema_name = reading.schema->name();
  model.rests_on_core = reading.schema->is_partial();
  model.references = static_cast<std::int64_t>(mapper.reference_count());
  model.unknown_instances = static_cast<std::int64_t>(mapper.unknown_instances());
  prepare(repository.database(),
          "UPDATE step_model SET schema = ?, schema_name = ?, reference_count = ?,"
          " unknown_instances = ? WHERE id = ?",
          model.schema_id, model.schema_name, model.references, model.unknown_instances, model.id)
      .exec();
  store_envelope(repository, model, reading.survey.header, mapper.envelope(), reading.options);
  write_back.finish();
  return mapper.findings();
}

}  // namespace

std::vector<Finding> write_model_rows(Connection& repository, StoredModel& model,
                                      const Reading& reading, const Progress& progress,
                                      const SpareWork& spare) {
  structure::Outliner outliner(reading.schema);
  std::vector<Finding> findings =
      write_instances(repository, model, reading, outliner, progress, spare);
  if (!has_derived_tables(repository)) return findings;
  const structure::Outline outline = finish_outline(repository, model, std::move(outliner));
  write_derived_rows(repository, model, outline);
  return findings;
}

void delete_model_rows(Connection& repository, const StoredModel& model) {
  if (has_derived_tables(repository)) delete_derived_rows(repository, model);
  SQLite::Database& database = repository.database();
  // The tables of other schemas too, where damage may have left rows in this model's range.
  std::vector<std::string> tables = entity_tables(database);
  tables.insert(tables.end(), {"step_instance_row", "step_verbatim"});
  for (const std::string& table : tables) {
    prepare(database, fmt::format("DELETE FROM {} WHERE _id BETWEEN ? AND ?", sql_name(table)),
            model.first_id, model.last_id)
        .exec();
  }
  SQLite::Statement references(database, "DELETE FROM step_ref_row WHERE target BETWEEN ? AND ?");
  reset_with(references, model.first_id, model.last_id).exec();
  reset_with(references, -model.last_id, -model.first_id).exec();
  prepare(database, "DELETE FROM step_envelope WHERE model = ?", model.id).exec();
}

}  // namespace stepdb::store
