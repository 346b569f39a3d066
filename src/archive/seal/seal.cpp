#include "archive/seal/seal.hpp"

#include <fmt/format.h>

#include "archive/seal/attachments.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/guards.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/findings.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

/// The fields of the canonical form, in order, with the names of the columns of step_seal. The
/// optional ones came with format 2.
template <typename AnySeal, typename Visit>
void for_each_seal_field(AnySeal& seal, Visit visit) {
  visit("sealed_at", seal.sealed_at);
  visit("program", seal.program);
  visit("original_sha256", seal.original_sha256);
  visit("schema_name", seal.schema_name);
  visit("schema_sha256", seal.schema_sha256);
  visit("schema_is_core", seal.schema_is_core);
  visit("instances", seal.instances);
  visit("unknown_instances", seal.unknown_instances);
  visit("evaluations", seal.evaluations);
  visit("unknown_outcomes", seal.unknown_outcomes);
  visit("tables_sha256", seal.tables_sha256);
  visit("findings_sha256", seal.findings_sha256);
  visit("waivers_sha256", seal.waivers_sha256);
  visit("sound", seal.sound);
  visit("measures_sha256", seal.measures_sha256);
  visit("parts_sha256", seal.parts_sha256);
  visit("attachments_sha256", seal.attachments_sha256);
}

template <typename Field>
std::string seal_line(const char* name, const Field& field) {
  return fmt::format("{}: {}\n", name, field);
}

template <typename Field>
std::string seal_line(const char* name, const std::optional<Field>& field) {
  return field ? seal_line(name, *field) : "";
}

void set_seal_field(std::string& field, std::string_view text) {
  field = text;
}

void set_seal_field(std::uint64_t& field, std::string_view text) {
  field = parse_unsigned(text).value_or(UINT64_MAX);
}

template <typename Field>
void set_seal_field(std::optional<Field>& field, std::string_view text) {
  set_seal_field(field.emplace(), text);
}

}  // namespace

std::string seal_text(const Seal& seal) {
  std::string text;
  for_each_seal_field(seal,
                      [&](const char* name, const auto& value) { text += seal_line(name, value); });
  return text;
}

std::optional<Seal> parse_seal(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  Seal seal{.sha256 = sha256(text)};
  std::size_t next = 0;
  for_each_seal_field(seal, [&](const char* name, auto& field) {
    const std::string start = fmt::format("{}: ", name);
    if (next < lines.size() && lines[next].starts_with(start)) {
      set_seal_field(field, lines[next++].substr(start.size()));
    }
  });
  return seal_text(seal) == text ? std::optional(seal) : std::nullopt;
}

std::optional<Seal> load_seal(store::Connection& repository, const StoredModel& model) {
  SQLite::Statement row =
      store::prepare(repository.database(), "SELECT * FROM step_seal WHERE model = ?", model.id);
  if (!row.executeStep()) return std::nullopt;
  Seal seal{.sha256 = row.getColumn("sha256").getString()};
  for_each_seal_field(seal, [&](const char* name, auto& field) {
    for (int column = 0; column < row.getColumnCount(); ++column) {
      if (std::string_view(name) == row.getColumnName(column) && !row.isColumnNull(column))
        set_seal_field(field, row.getColumn(column).getString());
    }
  });
  SQLite::Statement rows = store::prepare(
      repository.database(),
      "SELECT rule, instance, reason FROM step_waiver WHERE model = ? ORDER BY position", model.id);
  while (rows.executeStep()) {
    std::optional<std::uint64_t> instance;
    if (!rows.isColumnNull(1)) instance = rows.getColumn(1).getInt64();
    seal.waivers.push_back(
        {rows.getColumn(0).getString(), instance, rows.getColumn(2).getString()});
  }
  seal.parts = store::load_bound_parts(repository, model).value_or(std::vector<BoundPart>());
  seal.attachments = load_attachments(repository, model);
  return seal;
}

std::optional<std::string> changed_list_of(store::Connection& repository, const StoredModel& model,
                                           const Seal& seal) {
  const auto is_as_sealed = [&](const char* table, std::size_t rows, const std::string& text,
                                const std::optional<std::string>& hash) {
    if (!hash) return rows == 0;
    // Positions only give the order, so the canonical form does not show a changed one.
    return sha256(text) == *hash &&
           !store::select_integer(
               repository.database(),
               fmt::format("SELECT 1 FROM {} WHERE model = ? AND (position < 0 OR position >= ?)",
                           table),
               model.id, rows);
  };
  if (!is_as_sealed("step_waiver", seal.waivers.size(), waivers_text(seal.waivers),
                    seal.waivers_sha256))
    return "waivers";
  if (!is_as_sealed("step_bound_part", seal.parts.size(), store::bound_parts_text(seal.parts),
                    seal.parts_sha256))
    return "parts";
  if (!is_as_sealed("step_attachment", seal.attachments.size(), attachments_text(seal.attachments),
                    seal.attachments_sha256))
    return "attachments";
  return std::nullopt;
}

void store_seal(store::Connection& repository, const StoredModel& model, const Seal& seal) {
  SQLite::Database& database = repository.database();
  // Not REPLACE, which would delete any other seal that a user's UNIQUE index finds in its way.
  store::prepare(database, "DELETE FROM step_seal WHERE model = ?", model.id).exec();
  // A repair comes before the migration, so the table may lack the columns that this seal lacks.
  std::string columns = "model, sha256";
  std::string values = "?, ?";
  for_each_seal_field(seal, [&](const char* name, const auto& value) {
    if (seal_line(name, value).empty()) return;
    columns.append(", ").append(name);
    values += ", ?";
  });
  SQLite::Statement row = store::prepare(
      database, fmt::format("INSERT INTO step_seal ({}) VALUES ({})", columns, values), model.id,
      seal.sha256);
  int column = 2;
  for_each_seal_field(seal, [&](const char* name, const auto& value) {
    if (!seal_line(name, value).empty()) store::bind_one(row, ++column, value);
  });
  row.exec();

  store::prepare(database, "DELETE FROM step_waiver WHERE model = ?", model.id).exec();
  SQLite::Statement insert(database, "INSERT INTO step_waiver VALUES (?, ?, ?, ?, ?)");
  int position = 0;
  for (const Waiver& waiver : seal.waivers) {
    store::reset_with(insert, model.id, position++, waiver.rule, waiver.instance, waiver.reason)
        .exec();
  }
  if (repository.format() >= store::format_with_verdicts) {
    store::replace_bound_parts(repository, model, seal.parts);
    replace_attachments(repository, model, seal.attachments);
  }
  store::set_status(repository, model, Status::sealed);
  store::guard_tables(database);
}

}  // namespace stepdb::archive
