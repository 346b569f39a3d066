#include "store/sources/origins.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "store/ledger/facts.hpp"
#include "store/migrations.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

std::string absolute_path_of(const std::string& path) {
  std::error_code no_working_folder;
  return decode_phrase(
             std::filesystem::absolute(path, no_working_folder).lexically_normal().string())
      .text;
}

Origin origin_of(const std::string& path, const Input& container) {
  if (std::error_code error; !std::filesystem::is_regular_file(container.name(), error)) return {};
  return {std::filesystem::path(absolute_path_of(path)).parent_path().string()};
}

void store_origin(Connection& repository, const StoredModel& model, const Origin& origin) {
  if (origin.folder.empty()) return;
  std::string lines;
  for (const KnownFile& file : origin.known_files)
    lines += fmt::format("{}\t{}\n", file.sha256, escaped_field(file.path));
  prepare(repository.database(), "INSERT OR REPLACE INTO step_folder VALUES (?, ?, ?)", model.id,
          origin.folder, lines)
      .exec();
}

void delete_origin(Connection& repository, const StoredModel& model) {
  prepare(repository.database(), "DELETE FROM step_folder WHERE model = ?", model.id).exec();
}

std::map<std::int64_t, Origin> load_origins(Connection& repository) {
  std::map<std::int64_t, Origin> origins;
  if (repository.format() < format_with_verdicts) return origins;
  SQLite::Statement rows(repository.database(),
                         "SELECT model, folder, known_files FROM main.step_folder");
  while (rows.executeStep()) {
    Origin& origin = origins[rows.getColumn(0).getInt64()];
    origin.folder = rows.getColumn(1).getString();
    const std::string lines = rows.getColumn(2).getString();
    for (const std::string_view line : split(lines, '\n')) {
      const std::vector<std::string_view> fields = split(line, '\t');
      if (fields.size() == 2)
        origin.known_files.push_back({std::string(fields[0]), unescaped_field(fields[1])});
    }
  }
  return origins;
}

}  // namespace stepdb::store
