// The members of Repository that do a common job in one call, in terms of the others.

#include "base/io/output_file.hpp"
#include "stepdb/repository.hpp"
#include "transport/container.hpp"

namespace stepdb {
namespace {

ModelInfo info_of(const StoredModel& model) {
  return {model.id,          model.name,   model.version,   model.label(),
          model.schema_name, model.sha256, model.instances, std::string(name_of(model.status))};
}

}  // namespace

ModelInfo Repository::import_file(const std::string& file, const ImportSettings& settings) const {
  ModelInfo info;
  import_files({file}, {.schema = settings.schema}, settings.name, [&](const ImportResult& result) {
    if (result.refusal) throw Error(*result.refusal);
    // Of a zip file with several models, the root that the standard names, or else the first.
    if (info.id == 0 || is_archive_root(result.model.source_name)) info = info_of(result.model);
  });
  return info;
}

void Repository::export_file(const std::string& model, const std::string& file) const {
  const Model found = this->model(model);
  OutputFile output(file, {path()});
  found.write([&](std::string_view bytes) { output.write(bytes); });
  output.commit();
}

std::vector<ModelInfo> Repository::models() const {
  std::vector<ModelInfo> infos;
  for (const Model& each : all_models()) infos.push_back(info_of(each.stored()));
  return infos;
}

QueryResult Repository::query(const std::string& sql, const std::string& model) const {
  Rows rows = select(sql, model);
  QueryResult result{rows.columns()};
  for (std::vector<QueryValue> row; rows.next(row);) result.rows.push_back(row);
  return result;
}

BillOfMaterials Repository::bill_of_materials(const std::string& model) const {
  return this->model(model).bill_of_materials();
}

Validation Repository::validate(const std::string& model) const {
  Report report = this->model(model).validate();
  return {report.is_valid(), std::move(report.findings)};
}

}  // namespace stepdb
