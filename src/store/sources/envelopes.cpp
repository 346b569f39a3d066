#include "store/sources/envelopes.hpp"

#include <nlohmann/json.hpp>

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

using Sections = std::vector<std::pair<std::string, std::uint64_t>>;
using Texts = std::vector<std::string>;

std::string to_json(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// One row about a model, which must be there.
class ModelRow {
 public:
  ModelRow(Connection& repository, const StoredModel& model, const std::string& sql)
      : row_(prepare(repository.database(), sql, model.id)), label_(model.label()) {
    if (!row_.executeStep()) throw damage("the header of " + label_ + " is missing");
  }

  std::string text(int column) const { return row_.getColumn(column).getString(); }

  template <typename Value>
  Value json(int column) const {
    try {
      return nlohmann::json::parse(text(column)).get<Value>();
    } catch (const nlohmann::json::exception&) {
      throw damage(std::string(row_.getColumnName(column)) + " of " + label_ + " is unreadable");
    }
  }

 private:
  SQLite::Statement row_;
  std::string label_;
};

}  // namespace

void store_envelope(Connection& repository, const StoredModel& model, const part21::Header& header,
                    const part21::Envelope& envelope, const part21::ReadOptions& options) {
  prepare(repository.database(),
          "UPDATE step_model SET description = ?, implementation_level = ?, file_name = ?,"
          " time_stamp = ?, author = ?, organization = ?, preprocessor_version = ?,"
          " originating_system = ?, authorization = ?, file_schema = ? WHERE id = ?",
          to_json(header.description), header.implementation_level, header.name, header.time_stamp,
          to_json(header.author), to_json(header.organization), header.preprocessor_version,
          header.originating_system, header.authorization, to_json(header.schemas), model.id)
      .exec();
  Sections sections;
  for (const part21::DataSection& section : envelope.sections) {
    sections.emplace_back(section.parameters, section.instance_count);
  }
  prepare(repository.database(), "DELETE FROM step_envelope WHERE model = ?", model.id).exec();
  prepare(repository.database(), "INSERT INTO step_envelope VALUES (?, ?, ?, ?, ?, ?, ?)", model.id,
          envelope.header, envelope.anchors, envelope.references, to_json(sections),
          envelope.signatures, to_json(options.short_names))
      .exec();
}

part21::Envelope load_envelope(Connection& repository, const StoredModel& model) {
  const ModelRow row(repository, model,
                     "SELECT header, anchor_section, reference_section, data_sections,"
                     " signature_sections FROM step_envelope WHERE model = ?");
  part21::Envelope envelope{.header = row.text(0),
                            .anchors = row.text(1),
                            .references = row.text(2),
                            .signatures = row.text(4)};
  for (const auto& [parameters, count] : row.json<Sections>(3)) {
    envelope.sections.push_back({parameters, count});
  }
  return envelope;
}

part21::Header load_header(Connection& repository, const StoredModel& model) {
  const ModelRow row(repository, model,
                     "SELECT description, implementation_level, file_name, time_stamp, author,"
                     " organization, preprocessor_version, originating_system, authorization,"
                     " file_schema FROM step_model WHERE id = ?");
  return {row.json<Texts>(0), row.text(1), row.text(2), row.text(3), row.json<Texts>(4),
          row.json<Texts>(5), row.text(6), row.text(7), row.text(8), row.json<Texts>(9)};
}

part21::ReadOptions reading_options_of(Connection& repository, const StoredModel& model) {
  const ModelRow row(repository, model, "SELECT short_names FROM step_envelope WHERE model = ?");
  part21::ReadOptions options;
  options.encoding = model.encoding;
  options.short_names = row.json<decltype(options.short_names)>(0);
  return options;
}

}  // namespace stepdb::store
