#include "archive/seal/attachments.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "store/ledger/facts.hpp"
#include "store/migrations.hpp"
#include "store/sources/original.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {

std::vector<Attachment> attachments_at(const std::vector<std::string>& paths) {
  std::vector<Attachment> attachments;
  std::set<std::string> names;
  for (const std::string& path : paths) {
    std::error_code error;
    if (std::filesystem::exists(path, error) ? !std::filesystem::is_regular_file(path, error)
                                             : path == "-")
      throw Error(Failure::usage, codes::usage, "only a plain file can be attached", {path});
    const std::string name = decode_phrase(std::filesystem::path(path).filename().string()).text;
    if (!names.insert(to_lower(name)).second) {
      throw Error(Failure::usage, codes::usage,
                  fmt::format("two attachments have the name '{}'", name), {path});
    }
    const Input bytes = Input::from_file(path);
    attachments.push_back({name, bytes.size(), store::hash_of(bytes)});
  }
  return attachments;
}

void store_attachment(store::Connection& repository, const Attachment& attachment,
                      const Input& bytes) {
  if (store::hash_of(bytes) != attachment.sha256) throw changed_meanwhile(bytes.name());
  store::OriginalWriter(bytes).store_attachment(repository, attachment.sha256);
}

std::vector<Attachment> load_attachments(store::Connection& repository, const StoredModel& model) {
  std::vector<Attachment> attachments;
  if (repository.format() < store::format_with_verdicts) return attachments;
  SQLite::Statement rows = store::prepare(
      repository.database(),
      "SELECT name, size, sha256 FROM step_attachment WHERE model = ? ORDER BY position", model.id);
  while (rows.executeStep()) {
    attachments.push_back({rows.getColumn(0).getString(),
                           static_cast<std::uint64_t>(rows.getColumn(1).getInt64()),
                           rows.getColumn(2).getString()});
  }
  return attachments;
}

void replace_attachments(store::Connection& repository, const StoredModel& model,
                         const std::vector<Attachment>& attachments) {
  SQLite::Database& database = repository.database();
  store::prepare(database, "DELETE FROM step_attachment WHERE model = ?", model.id).exec();
  SQLite::Statement insert(database, "INSERT INTO step_attachment VALUES (?, ?, ?, ?, ?)");
  int position = 0;
  for (const Attachment& each : attachments)
    store::reset_with(insert, model.id, position++, each.name, each.size, each.sha256).exec();
}

std::string attachments_text(const std::vector<Attachment>& attachments) {
  std::string text;
  for (const Attachment& each : attachments)
    text += fmt::format("{}\t{}\t{}\n", store::escaped_field(each.name), each.size, each.sha256);
  return text;
}

std::vector<Attachment> parse_attachments(std::string_view text) {
  std::vector<Attachment> attachments;
  for (const std::string_view line : split(text, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    if (fields.size() != 3) continue;
    attachments.push_back({store::unescaped_field(fields[0]), parse_unsigned(fields[1]).value_or(0),
                           std::string(fields[2])});
  }
  return attachments;
}

}  // namespace stepdb::archive
