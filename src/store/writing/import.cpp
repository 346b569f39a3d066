#include "store/writing/import.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <future>
#include <set>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "store/guards.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sources/original.hpp"
#include "store/sources/origins.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"
#include "store/writing/model_rows.hpp"
#include "transport/container.hpp"

namespace stepdb::store {
namespace {

namespace fs = std::filesystem;

/// A row of step_model with a range of ids after all the others. write_model_rows() completes it.
StoredModel insert_model(Connection& repository, const Reading& reading, const std::string& name,
                         const std::string& sha256) {
  SQLite::Database& database = repository.database();
  const Id last_used = select_integer(database, "SELECT max(last_id) FROM step_model").value_or(0);
  const std::int64_t newest =
      select_integer(database, "SELECT max(version) FROM step_model WHERE name = ?", name)
          .value_or(0);
  prepare(
      database,
      "INSERT INTO step_model (name, version, sha256, instances, first_id, last_id, source_name,"
      " source_size, encoding, schema, schema_name, status, imported_at)"
      " VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 0, '', 'imported',"
      " strftime('%Y-%m-%dT%H:%M:%SZ', 'now'))",
      name, newest + 1, sha256, reading.survey.instance_count, last_used + 1,
      last_used + reading.survey.instance_count,
      decode_phrase(fs::path(reading.input.name()).filename().string()).text, reading.input.size(),
      reading.survey.encoding)
      .exec();
  return repository.model_with_hash(sha256).value();
}

void refuse_if_sealed(Connection& repository, const StoredModel& model, std::string_view action) {
  if (!is_sealed(repository, model)) return;
  throw Error(Failure::refused, codes::sealed,
              fmt::format("{} is sealed, so it cannot be {}", model.label(), action),
              {repository.path()});
}

/// Begins `transaction` only if there is something to store, and leaves it to the caller.
Imported import_in(std::optional<Transaction>& transaction, Connection& repository,
                   const Input& input, schemas::SchemaFinder& finder, const ImportOptions& options,
                   const Origin& origin) {
  std::future<std::string> hashing = std::async(std::launch::async, hash_of, input);
  Reading reading{input, options.reading, part21::survey(input, options.reading), nullptr};
  schemas::SchemaChoice choice = finder.choose(reading.survey, input.name());
  reading.schema = choice.schema;
  const std::string sha256 = hashing.get();
  std::optional<StoredModel> known = repository.model_with_hash(sha256);
  if (!known && !transaction) {
    transaction.emplace(repository);
    // Another program may have stored the same bytes while this one waited for the lock.
    known = repository.model_with_hash(sha256);
  }
  if (known) return {.model = *known, .is_new = false, .file = input.name()};

  const std::string name = options.name.empty() ? model_name_for(input.name()) : options.name;
  Imported imported =
      add_model(repository, reading, decode_phrase(name).text, sha256, options.progress);
  const StoredModel& model = imported.model;
  store_origin(repository, model, origin);
  append_log(repository, Action::import, model,
             fmt::format("{} from {}, under {}", counted(model.instances, "instance"),
                         model.source_name, model.schema_name),
             facts_of(repository, model, FactScope::all));
  imported.notes = std::move(choice.notes);
  imported.file = input.name();
  return imported;
}

/// The members of a zip file whose bytes are stored already, or come twice.
std::vector<KnownFile> known_members(Connection& repository, const Input& zip) {
  std::vector<KnownFile> known;
  std::set<std::string> seen;
  for_each_model_in(zip, [&](const Input& member) {
    const std::string sha256 = hash_of(member);
    if (!seen.insert(sha256).second || repository.model_with_hash(sha256))
      known.push_back({sha256, absolute_path_of(member.name())});
  });
  return known;
}

}  // namespace

Imported import_model(Connection& repository, const Input& input, schemas::SchemaFinder& finder,
                      const ImportOptions& options) {
  std::optional<Transaction> transaction;
  Imported imported =
      import_in(transaction, repository, input, finder, options, origin_of(input.name(), input));
  if (transaction) transaction->commit();
  return imported;
}

std::vector<Imported> import_models(Connection& repository, const Input& input,
                                    schemas::SchemaFinder& finder, const ImportOptions& options) {
  const std::optional<ModelSet> set = model_set_in(input);
  if (!set) return {import_model(repository, input, finder, options)};
  if (!options.name.empty() && std::ranges::none_of(set->models, is_archive_root)) {
    throw Error(
        Failure::usage, codes::usage,
        fmt::format("a name is for one model, and the zip file holds {}", set->models.size()),
        {input.name()});
  }

  std::optional<Transaction> transaction(std::in_place, repository);
  std::vector<KnownFile> known = known_members(repository, input);
  std::vector<Imported> all;
  for_each_model_in(input, [&](const Input& member) {
    ImportOptions own = options;
    if (!is_archive_root(set->models.at(all.size()))) {
      own.name.clear();
    } else if (own.name.empty()) {
      own.name = model_name_for(input.name());
    }
    Origin origin = origin_of(member.name(), input);
    origin.known_files = known;
    all.push_back(import_in(transaction, repository, member, finder, own, origin));
    // One model's record of them is enough.
    if (all.back().is_new) known.clear();
  });
  transaction->commit();
  if (!set->other_files.empty()) {
    all.back().notes.push_back(
        {Severity::warning,
         {input.name()},
         codes::left_out,
         fmt::format("only its models are stored, and not {}; seal takes such files with "
                     "the attachments option",
                     abbreviated(join(set->other_files, ", "), 400))});
  }
  return all;
}

Imported add_model(Connection& repository, const Reading& reading, const std::string& name,
                   const std::string& sha256, const Progress& progress) {
  OriginalWriter original(reading.input);
  Imported imported{insert_model(repository, reading, name, sha256)};
  imported.findings = write_model_rows(repository, imported.model, reading, progress,
                                       [&] { return original.compress_piece(); });
  replace_findings(repository, imported.model, {imported.findings});
  original.store(repository, imported.model);
  reading.input.require_unchanged();
  return imported;
}

Imported rebind_model(Connection& repository, const StoredModel& model,
                      schemas::SchemaFinder& finder, const Progress& progress) {
  Transaction transaction(repository);
  const StoredModel before = repository.model_as_it_is(model);
  refuse_if_sealed(repository, before, "mapped under another schema");
  Reading reading{original_of(repository, before), reading_options_of(repository, before)};
  reading.survey = part21::survey(reading.input, reading.options);
  schemas::SchemaChoice choice = finder.choose(reading.survey, before.label());
  reading.schema = choice.schema;

  // The first reading's findings stay: this one is told the code page, so it would not say that it
  // was a guess.
  Imported imported{before, true, std::move(choice.notes),
                    load_reading_findings(repository, before)};
  delete_model_rows(repository, before);
  for (Finding& finding : write_model_rows(repository, imported.model, reading, progress)) {
    if (!comes_from_reading(finding)) imported.findings.push_back(std::move(finding));
  }
  replace_findings(repository, imported.model, {imported.findings});
  imported.model.status = Status::imported;
  set_status(repository, imported.model, imported.model.status);
  imported.model.is_sound.reset();
  set_soundness(repository, before.id, std::nullopt);
  replace_measures(repository, before, "");
  drop_schema_if_unused(repository, before.schema_id);
  append_log(repository, Action::rebind, imported.model,
             fmt::format("from {} to {}", before.schema_name, imported.model.schema_name),
             facts_of(repository, imported.model, FactScope::binding));
  transaction.commit();
  return imported;
}

void remove_model(Connection& repository, const StoredModel& model) {
  Transaction transaction(repository);
  const StoredModel stored = repository.model_as_it_is(model);
  refuse_if_sealed(repository, stored, "removed");
  delete_model_rows(repository, stored);
  replace_findings(repository, stored, {});
  replace_measures(repository, stored, "");
  delete_origin(repository, stored);
  prepare(repository.database(), "DELETE FROM step_original WHERE model = ?", stored.id).exec();
  prepare(repository.database(), "DELETE FROM step_earlier_log WHERE model = ?", stored.id).exec();
  prepare(repository.database(), "DELETE FROM step_model WHERE id = ?", stored.id).exec();
  drop_schema_if_unused(repository, stored.schema_id);
  append_log(repository, Action::remove, stored, "its original had the SHA-256 " + stored.sha256);
  transaction.commit();
}

std::string model_name_for(const std::string& file_name) {
  fs::path name = fs::path(file_name).filename();
  const std::string extension = to_lower(name.extension().string());
  if (extension == ".gz" || extension == ".zip") name = name.stem();
  return decode_phrase(name.stem().string()).text;
}

}  // namespace stepdb::store
