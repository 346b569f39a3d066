#include "store/ledger/bound_parts.hpp"

#include <fmt/format.h>

#include <set>

#include "base/text.hpp"
#include "store/ledger/facts.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

std::optional<std::vector<BoundPart>> load_bound_parts(Connection& repository,
                                                       const StoredModel& model) {
  SQLite::Database& database = repository.database();
  if (repository.format() < format_with_verdicts ||
      !select_integer(database,
                      "SELECT 1 FROM main.step_seal WHERE model = ?1 AND parts_sha256 NOTNULL"
                      " UNION ALL SELECT 1 FROM main.step_bound_part WHERE model = ?1",
                      model.id))
    return std::nullopt;
  std::vector<BoundPart> parts;
  SQLite::Statement rows =
      prepare(database,
              "SELECT referrer_sha256, stub, reference, original_sha256, seal_sha256"
              " FROM main.step_bound_part WHERE model = ? ORDER BY position",
              model.id);
  while (rows.executeStep()) {
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    parts.push_back({text(0), static_cast<std::uint64_t>(rows.getColumn(1).getInt64()), text(2),
                     text(3), text(4)});
  }
  return parts;
}

void replace_bound_parts(Connection& repository, const StoredModel& model,
                         const std::vector<BoundPart>& parts) {
  SQLite::Database& database = repository.database();
  prepare(database, "DELETE FROM step_bound_part WHERE model = ?", model.id).exec();
  SQLite::Statement insert(database, "INSERT INTO step_bound_part VALUES (?, ?, ?, ?, ?, ?, ?)");
  int position = 0;
  for (const BoundPart& part : parts) {
    reset_with(insert, model.id, position++, part.referrer_sha256, part.stub, part.reference,
               part.original_sha256, part.seal_sha256)
        .exec();
  }
}

std::string bound_parts_text(const std::vector<BoundPart>& parts) {
  std::string text;
  for (const BoundPart& part : parts) {
    text += fmt::format("{}\t{}\t{}\t{}\t{}\n", part.referrer_sha256, part.stub,
                        escaped_field(part.reference), part.original_sha256, part.seal_sha256);
  }
  return text;
}

std::vector<BoundPart> parse_bound_parts(std::string_view text) {
  std::vector<BoundPart> parts;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    if (fields.size() != 5) continue;
    parts.push_back({std::string(fields[0]), parse_unsigned(fields[1]).value_or(0),
                     unescaped_field(fields[2]), std::string(fields[3]), std::string(fields[4])});
  }
  return parts;
}

std::vector<StoredModel> bound_models(Connection& repository, const StoredModel& model) {
  std::vector<StoredModel> models = {model};
  std::set<std::string> seen = {model.sha256};
  for (std::size_t next = 0; next < models.size(); ++next) {
    for (const BoundPart& part :
         load_bound_parts(repository, models[next]).value_or(std::vector<BoundPart>())) {
      if (!seen.insert(part.original_sha256).second) continue;
      if (auto found = repository.model_with_hash(part.original_sha256))
        models.push_back(std::move(*found));
    }
  }
  models.erase(models.begin());
  return models;
}

}  // namespace stepdb::store
