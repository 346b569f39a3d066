#include <cmath>
#include <filesystem>
#include <stepdb/stepdb.hpp>

#include "base/io/output_file.hpp"
#include "product/bom.hpp"
#include "rules/sql_functions.hpp"
#include "rules/validation/validate.hpp"
#include "schemas/schema_library.hpp"
#include "store/errors.hpp"
#include "store/reading/export.hpp"
#include "store/sources/schemas.hpp"
#include "store/views/confine.hpp"
#include "store/views/query.hpp"
#include "store/writing/import.hpp"
#include "store/snapshot.hpp"

namespace stepdb {
namespace {

/// Opens the repository for `work`, and lets only Error out.
template <typename Work>
auto with_repository(const std::string& path, store::Access access, const Work& work) {
  try {
    store::Connection repository(path, access);
    std::optional<store::Snapshot> one_state;
    if (access == store::Access::read) one_state.emplace(repository);
    return work(repository);
  } catch (const std::exception& exception) {
    throw store::as_error(exception);
  }
}

ModelInfo info_of(const store::StoredModel& model) {
  return {model.id,          model.name,   model.version,   model.label(),
          model.schema_name, model.sha256, model.instances, model.status};
}

}  // namespace

ModelInfo Repository::import_file(const std::string& file, const ImportSettings& settings) const {
  const Input input = Input::from_file(file);
  return with_repository(path_, store::Access::create, [&](store::Connection& repository) {
    schemas::SchemaFinder finder(store::with_kept_schemas(
        {.path = settings.schema, .library = schemas::user_library_folder()}, repository));
    return info_of(store::import_model(repository, input, finder, {.name = settings.name}).model);
  });
}

void Repository::export_file(const std::string& model, const std::string& file) const {
  if (std::error_code absent; std::filesystem::equivalent(file, path_, absent)) {
    throw Error(Failure::usage, "usage", "the output would overwrite the repository", {file});
  }
  with_repository(path_, store::Access::read, [&](store::Connection& repository) {
    OutputFile output(file);
    store::export_model(repository, repository.model(model),
                        [&](std::string_view bytes) { output.write(bytes); });
    output.commit();
  });
}

std::vector<ModelInfo> Repository::models() const {
  return with_repository(path_, store::Access::read, [](store::Connection& repository) {
    std::vector<ModelInfo> infos;
    for (const store::StoredModel& model : repository.models()) infos.push_back(info_of(model));
    return infos;
  });
}

QueryResult Repository::query(const std::string& sql, const std::string& model) const {
  return with_repository(path_, store::Access::read, [&](store::Connection& repository) {
    std::optional<store::Confinement> confinement;
    if (!model.empty()) confinement.emplace(repository, repository.model(model), sql);
    rules::register_sql_functions(repository);
    store::Query statement(repository, confinement ? confinement->sql() : sql);
    QueryResult result{statement.columns()};
    for (std::vector<QueryValue> row; statement.next(row);) result.rows.push_back(row);
    return result;
  });
}

BillOfMaterials Repository::bill_of_materials(const std::string& model) const {
  return with_repository(path_, store::Access::read, [&](store::Connection& repository) {
    const product::Assembly assembly = product::read_assembly(repository, repository.model(model));
    BillOfMaterials bill{.warnings = assembly.problems()};
    for (const product::BomLine& line : product::bill_of_materials(assembly)) {
      bill.lines.push_back({line.product_id, line.name, line.version, line.quantity});
      if (std::isnan(line.quantity)) bill.lines.back().quantity.reset();
    }
    return bill;
  });
}

Validation Repository::validate(const std::string& model) const {
  return with_repository(path_, store::Access::write, [&](store::Connection& repository) {
    const store::StoredModel stored = repository.model(model);
    rules::Report report = rules::validate(repository, stored);
    rules::store_report(repository, stored, report);
    return Validation{report.is_valid(), std::move(report.findings)};
  });
}

}  // namespace stepdb
