#include "stepdb/repository.hpp"

#include "api/model_state.hpp"
#include "archive/bag/restore.hpp"
#include "archive/repair/repair.hpp"
#include "archive/repair/survivors.hpp"
#include "archive/signature/cms.hpp"
#include "archive/verify/check_repository.hpp"
#include "product/where_used.hpp"
#include "schemas/schema_library.hpp"
#include "store/file/backup.hpp"
#include "store/migrations.hpp"
#include "store/sources/original.hpp"

namespace stepdb {

using api::guarded;
using api::Lease;
using api::progress_of;
using store::Access;

namespace {

/// A model that was removed is still known to the log, by its name, its label or its id.
std::vector<LogEntry> entries_about(store::Connection& repository, std::vector<LogEntry> log,
                                    const std::string& designation) {
  try {
    return store::load_log(repository, repository.model(designation).id);
  } catch (const Error&) {
    std::erase_if(log, [&](const LogEntry& entry) {
      return !entry.model || (entry.label != designation &&
                              entry.label.substr(0, entry.label.rfind('@')) != designation &&
                              std::to_string(*entry.model) != designation);
    });
    if (log.empty()) throw;
    return log;
  }
}

}  // namespace

Repository::Repository(std::string path)
    : pool_(std::make_shared<api::ConnectionPool>(std::move(path))) {}

const std::string& Repository::path() const {
  return pool_->path();
}

Model Repository::model(const std::string& model) const {
  return guarded({}, [&] {
    return Model(std::make_shared<api::ModelState>(
        pool_, Lease(pool_, Access::read).connection().model(model)));
  });
}

std::vector<Model> Repository::all_models() const {
  return guarded({}, [&] {
    std::vector<StoredModel> stored = Lease(pool_, Access::read).connection().models();
    std::vector<Model> models;
    models.reserve(stored.size());
    for (StoredModel& each : stored)
      models.push_back(Model(std::make_shared<api::ModelState>(pool_, std::move(each))));
    return models;
  });
}

void Repository::write_original(const std::string& model, const ByteSink& sink,
                                const Monitor& monitor) const {
  guarded(monitor, [&] {
    // A second attempt starts over, and passes over the pieces that the first has written. Damage
    // may have led the first to another model's, and those cannot be taken back.
    std::vector<std::size_t> fingerprints;
    std::size_t next = 0;
    const ByteSink write_the_rest = [&](std::string_view piece) {
      api::stop_if_asked(monitor);
      const std::size_t fingerprint = std::hash<std::string_view>()(piece);
      if (next == fingerprints.size()) {
        fingerprints.push_back(fingerprint);
        api::shielded(sink)(piece);
      }
      if (fingerprints[next++] != fingerprint)
        throw store::damage("it gave bytes that are not the original's");
    };
    try {
      Lease lease(pool_, Access::read, monitor);
      store::read_original(lease.connection(), lease.connection().model(model), write_the_rest);
    } catch (const std::exception& exception) {
      const Error error = store::as_error(exception);
      if (!archive::is_file_damage(error, path())) throw;
      next = 0;
      const StoredModel found = archive::read_surviving_original(path(), model, write_the_rest);
      if (next != fingerprints.size()) throw;
      api::notify(monitor, {{Severity::warning,
                             {path()},
                             codes::damaged,
                             "the repository is damaged, but the original of " + found.label() +
                                 " was found on its pages, and has its recorded SHA-256"}});
    }
  });
}

WhereUsed Repository::where_used(const std::string& part) const {
  return guarded(
      {}, [&] { return product::where_used(Lease(pool_, Access::read).connection(), part); });
}

Log Repository::log(const std::string& model) const {
  return guarded({}, [&] {
    Lease lease(pool_, Access::read);
    Log log{store::load_log(lease.connection())};
    archive::check_chain(lease.connection(), log.entries, log.damages);
    if (!model.empty())
      log.entries = entries_about(lease.connection(), std::move(log.entries), model);
    return log;
  });
}

// These three read the disk, and not what a connection has cached.

Verification Repository::verify(const std::string& model, const Monitor& monitor) const {
  return guarded(monitor,
                 [&] { return archive::verify_file(path(), model, progress_of(monitor)); });
}

Verification Repository::verify_signed(const Trust& trust, const std::string& model,
                                       const Monitor& monitor) const {
  return guarded(monitor, [&] {
    const archive::TrustedCertificates trusted(trust);
    return archive::verify_file(path(), model, progress_of(monitor), &trusted);
  });
}

RepairResult Repository::repair(const RepairOptions& options, const Monitor& monitor) const {
  return guarded(monitor, [&] {
    pool_->close_idle();
    return archive::repair(path(), options, schemas::user_library_folder(), progress_of(monitor));
  });
}

Verification Repository::backup(const std::string& copy, const Monitor& monitor) const {
  return guarded(monitor, [&] {
    {
      Lease lease(pool_, Access::read, monitor);
      store::write_backup(lease.connection(), copy, progress_of(monitor));
      lease.pass_on_warnings(monitor);
    }
    return archive::verify_file(copy, "", progress_of(monitor));
  });
}

RestoreResult Repository::restore(const std::string& bag, const Monitor& monitor) const {
  return guarded(monitor, [&] {
    archive::ProductBag bagged(bag);
    Lease lease(pool_, Access::create, monitor);
    lease.pass_on_warnings(monitor);
    RestoreResult restored = archive::restore(lease.connection(), bagged, progress_of(monitor));
    lease.pass_on_warnings(monitor);
    return restored;
  });
}

Migration Repository::migrate(const Monitor& monitor) const {
  return guarded(monitor, [&] {
    const store::Connection repository(path(), Access::create, monitor.stop);
    api::notify(monitor, repository.warnings);
    return Migration{repository.format_found(), store::current_format()};
  });
}

}  // namespace stepdb
