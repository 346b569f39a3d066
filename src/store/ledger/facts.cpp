#include "store/ledger/facts.hpp"

#include <fmt/format.h>

#include "base/digest.hpp"
#include "store/ledger/checksums.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/measures.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

constexpr std::string_view special_in_fields = "\\\t\n\r";
constexpr std::string_view escapes_in_fields = "\\tnr";

/// Each column of the one row becomes a fact of its name.
void add_facts(Facts& facts, SQLite::Statement row) {
  if (!row.executeStep()) return;
  for (int column = 0; column < row.getColumnCount(); ++column) {
    std::string value = row.getColumn(column).getString();
    if (!value.empty()) facts.emplace(row.getColumnName(column), std::move(value));
  }
}

/// Long text is recorded by its hash.
void add_hashed_fact(Facts& facts, const std::string& name, const std::vector<std::string>& texts) {
  if (!texts.empty() && !texts.front().empty()) facts.emplace(name, sha256(texts.front()));
}

}  // namespace

Facts facts_of(Connection& repository, const StoredModel& model, FactScope scope) {
  SQLite::Database& database = repository.database();
  const auto select = [&](const char* sql) { return prepare(database, sql, model.id); };
  Facts facts{{"findings", sha256(findings_text(load_findings(repository, model)))}};
  add_facts(facts, select("SELECT status FROM step_model WHERE id = ?"));
  add_facts(facts, select("SELECT sha256 AS seal FROM step_seal WHERE model = ?"));
  if (repository.format() >= format_with_verdicts) {
    add_facts(facts, select("SELECT sound FROM step_model WHERE id = ?"));
    facts.try_emplace("sound");
  }
  if (scope == FactScope::verdict) return facts;

  facts.merge(measure_facts(repository, model));
  add_facts(facts,
            select("SELECT s.name AS schema_name, s.sha256 AS schema_sha256"
                   " FROM step_model m JOIN step_schema s ON s.id = m.schema WHERE m.id = ?"));
  if (scope == FactScope::binding) return facts;

  add_facts(facts, select("SELECT name, version, sha256, first_id, last_id, source_name, encoding,"
                          " imported_at FROM step_model WHERE id = ?"));
  facts.emplace("pieces", pieces_checksum(database, model.id));
  add_hashed_fact(
      facts, "short_names",
      select_texts(database, "SELECT nullif(short_names, '{}') FROM step_envelope WHERE model = ?",
                   model.id));
  add_hashed_fact(
      facts, "earlier_log",
      select_texts(database, "SELECT lines FROM step_earlier_log WHERE model = ?", model.id));
  if (repository.format() >= format_with_verdicts) {
    add_hashed_fact(
        facts, "folder",
        select_texts(database, "SELECT folder FROM step_folder WHERE model = ?", model.id));
    add_hashed_fact(
        facts, "known_files",
        select_texts(database, "SELECT known_files FROM step_folder WHERE model = ?", model.id));
    add_facts(
        facts,
        select("SELECT nullif(count(*), 0) AS signatures FROM step_signature WHERE model = ?"));
  }
  // These are a model's first facts, so there is nothing to take back.
  std::erase_if(facts, [](const auto& fact) { return fact.second.empty(); });
  return facts;
}

Facts measure_facts(Connection& repository, const StoredModel& model) {
  const std::string measures = load_measures(repository, model);
  return {{"measures", measures.empty() ? "" : sha256(measures)}};
}

std::string findings_text(const StoredFindings& findings) {
  std::string text;
  for (const Finding& finding : findings.list) {
    text +=
        fmt::format("{}\t{}\t{}\t{}\t{}\t{}", escaped_field(finding.rule), name_of(finding.kind),
                    finding.instance ? std::to_string(*finding.instance) : "",
                    finding.line == 0 ? "" : std::to_string(finding.line),
                    escaped_field(finding.message), name_of(finding.outcome));
    if (findings.are_ranked)
      text += fmt::format("\t{}\t{}", name_of(finding.severity), escaped_field(finding.part));
    text += '\n';
  }
  return text;
}

std::string escaped_field(std::string_view text) {
  std::string field;
  for (const char c : text) {
    const std::size_t special = special_in_fields.find(c);
    if (special != std::string_view::npos) field += '\\';
    field += special == std::string_view::npos ? c : escapes_in_fields[special];
  }
  return field;
}

std::string unescaped_field(std::string_view field) {
  std::string text;
  for (std::size_t i = 0; i < field.size(); ++i) {
    const bool is_escape = field[i] == '\\' && i + 1 < field.size();
    const std::size_t special = is_escape ? escapes_in_fields.find(field[++i]) : std::string::npos;
    text += special == std::string::npos ? field[i] : special_in_fields[special];
  }
  return text;
}

}  // namespace stepdb::store
