#include "archive/repair/repair.hpp"

#include <filesystem>

#include "archive/repair/fresh_file.hpp"
#include "archive/repair/repairer.hpp"
#include "archive/repair/survivors.hpp"
#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

using store::Connection;

/// Why the file does not open, if damage is the reason. Any other reason is thrown.
std::optional<std::string> open_unless_damaged(const std::string& path,
                                               std::unique_ptr<Connection>& repository) {
  try {
    repository = std::make_unique<Connection>(path, store::Access::read);
    return std::nullopt;
  } catch (const Error& error) {
    if (!is_file_damage(error, path)) throw;
    return store::is_damage(error) ? store::cause_of(error) : "its header is lost";
  }
}

/// A file as it is found.
struct Examined {
  std::unique_ptr<Connection> repository;  ///< Null if it does not open.
  std::optional<std::int64_t> only;
  Verification verification;
};

Examined examine(const std::string& path, const std::string& model, const Progress& progress,
                 const TrustedCertificates* trusted = nullptr) {
  Examined found;
  if (const auto obstacle = open_unless_damaged(path, found.repository)) {
    found.verification.damages.push_back(
        {DamageKind::file, "SQLite cannot open the file: " + *obstacle});
    return found;
  }
  try {
    if (!model.empty()) found.only = found.repository->model(model).id;
  } catch (const std::exception& exception) {
    // Where models cannot even be looked up, the damage is not one model's.
    if (!store::is_damage(store::as_error(exception))) throw;
  }
  found.verification = verify(*found.repository, found.only, progress, trusted);
  return found;
}

/// A copy may be damaged too, in other places.
std::unique_ptr<Connection> open_copy(const std::string& path) {
  std::unique_ptr<Connection> copy;
  if (open_unless_damaged(path, copy)) copy = survivors_in(Input::from_file(path));
  if (!copy) throw store::not_a_repository(path, "no row is left in it");
  return copy;
}

/// A model whose entries in the log are lost as well can only be known by its row of step_model.
void take_unlogged_models(Connection& repository, Connection& survivors) {
  for (const StoredModel& model : survivors.models()) {
    const auto is_logged = [&](Connection& source) {
      return store::select_integer(source.database(), "SELECT 1 FROM step_log WHERE model = ?",
                                   model.id);
    };
    if (is_logged(repository) || is_logged(survivors)) continue;
    store::prepare(repository.database(),
                   "INSERT OR IGNORE INTO step_model (id, name, version, schema, schema_name, "
                   "sha256, instances,"
                   " first_id, last_id, status, source_name, source_size, encoding, imported_at)"
                   " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?)",
                   model.id, model.name, model.version, model.schema_id, model.schema_name,
                   model.sha256, model.instances, model.first_id, model.last_id,
                   name_of(model.status), model.source_name, model.encoding, model.imported_at)
        .exec();
  }
}

Verification repair_in_fresh_file(const std::string& path, RepairJob job,
                                  const Verification& before) {
  // Open before SQLite takes its lock and until it lets go, since closing it would drop that lock.
  const Input damaged = Input::from_file(path);
  FreshFile fresh(path, damaged);
  const std::unique_ptr<Connection> survivors = survivors_in(damaged);
  if (!survivors) return before;
  take_unlogged_models(fresh.repository(), *survivors);
  job.spares.insert(job.spares.begin(), {survivors.get(), false});
  job.only.reset();
  std::optional<Verification> after = repair_contents(fresh.repository(), job, before);
  if (!after) return before;
  fresh.take_the_place(after->warnings);
  return *after;
}

}  // namespace

bool is_file_damage(const Error& error, const std::string& path) {
  // With its first page lost, a repository looks like no database at all.
  return store::is_damage(error) ||
         (store::is_no_database(error) && survivors_in(Input::from_file(path)));
}

Verification verify_file(const std::string& path, const std::string& model,
                         const Progress& progress, const TrustedCertificates* trusted) {
  return examine(path, model, progress, trusted).verification;
}

RepairResult repair(const std::string& path, const RepairOptions& options,
                    const std::string& schema_library, const Progress& progress) {
  const std::unique_ptr<Connection> copy = options.copy.empty() ? nullptr : open_copy(options.copy);
  if (std::error_code absent; copy && std::filesystem::equivalent(path, options.copy, absent)) {
    throw Error(Failure::usage, codes::usage, "the copy is the repository itself", {options.copy});
  }
  Examined found = examine(path, options.model, progress);
  const Verification& before = found.verification;
  RepairJob job{found.only, {}, schema_library, options.encoding_option, progress};
  if (copy) job.spares.push_back({copy.get()});

  if (has_damage(before.damages, DamageKind::file)) {
    found.repository.reset();
    return {before, repair_in_fresh_file(path, job, before)};
  }
  RepairResult result{before, before};
  if (!before.damages.empty() || before.missing_triggers != 0) {
    result.after = repair_contents(*found.repository, job, before).value_or(before);
  }
  // Only now, since a migration may need what was damaged.
  if (result.after.damages.empty()) found.repository->migrate();
  return result;
}

}  // namespace stepdb::archive
