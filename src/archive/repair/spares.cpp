#include "archive/repair/spares.hpp"

#include <fmt/format.h>

#include <map>

#include "archive/repair/rebuild.hpp"
#include "archive/seal/attachments.hpp"
#include "archive/seal/seal.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/check_repository.hpp"
#include "archive/verify/damage.hpp"
#include "base/digest.hpp"
#include "base/io/compression.hpp"
#include "base/text.hpp"
#include "express/sources.hpp"
#include "schemas/core_schema.hpp"
#include "schemas/schema_library.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/sources/original.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

using store::Connection;

/// Tries `take` on the model as the spare knows it: by its original's hash, or else by its id,
/// which in a copy is the same. What cannot be read there counts as not there.
bool take_from(Connection& spare, const StoredModel& model,
               const std::function<bool(const StoredModel&)>& take) {
  std::optional<StoredModel> known;
  obstacle_to([&] { known = spare.model_with_hash(model.sha256); });
  bool is_taken = false;
  if (known && known->id != model.id) obstacle_to([&] { is_taken = take(*known); });
  if (!is_taken) obstacle_to([&] { is_taken = take(model); });
  return is_taken;
}

bool has_original(Connection& repository, const StoredModel& model) {
  return !obstacle_to([&] { store::read_original(repository, model, [](std::string_view) {}); });
}

/// Adds the pieces that zstd finds intact and `frames` lacks.
void gather_frames(Connection& source, std::int64_t model_id,
                   std::map<std::int64_t, std::string>& frames) {
  obstacle_to([&] {
    for (SQLite::Statement rows = store::prepare(
             source.database(), "SELECT piece, zstd FROM step_original WHERE model = ?", model_id);
         rows.executeStep();) {
      std::string frame = rows.getColumn(1).getString();
      if (obstacle_to([&] { decompress(frame, store::piece_size); })) continue;
      frames.emplace(rows.getColumn(0).getInt64(), std::move(frame));
    }
  });
}

/// Pieces from 0 on, as far as it takes to give the model's hash. False if they never do.
bool store_frames(Connection& repository, const StoredModel& model,
                  const std::map<std::int64_t, std::string>& frames) {
  Digest digest;
  std::int64_t count = 0;
  for (bool is_full = true; is_full && frames.contains(count); ++count) {
    const std::string piece = decompress(frames.at(count), store::piece_size);
    digest.add(piece);
    is_full = piece.size() == store::piece_size;
  }
  if (digest.finish() != model.sha256) return false;
  SQLite::Database& database = repository.database();
  store::prepare(database, "DELETE FROM step_original WHERE model = ?", model.id).exec();
  for (std::int64_t piece = 0; piece < count; ++piece) {
    store::prepare(database, "INSERT INTO step_original VALUES (?, ?, ?)", model.id, piece,
                   store::Blob{frames.at(piece)})
        .exec();
  }
  return true;
}

std::optional<Seal> seal_with_hash(Connection& source, const StoredModel& model,
                                   const std::string& hash) {
  std::optional<Seal> seal = load_seal(source, model);
  const bool is_intact = seal && seal->sha256 == hash && sha256(seal_text(*seal)) == hash &&
                         !changed_list_of(source, model, *seal);
  return is_intact ? seal : std::nullopt;
}

std::map<std::int64_t, LogEntry> intact_entries(Connection& source) {
  std::map<std::int64_t, LogEntry> entries;
  for (LogEntry& entry : store::load_log(source)) {
    if (entry.is_intact()) entries.emplace(entry.id, std::move(entry));
  }
  return entries;
}

/// Nothing comes after the last entries to vouch for them, and a copy may have gone its own way. So
/// the entry must have left a trace here, or at least not contradict what is stored.
/// `ids_given_out` is 0 if that count is lost.
bool could_be_ours(Connection& repository, const LogEntry& entry, std::int64_t ids_given_out) {
  SQLite::Database& database = repository.database();
  if (store::select_integer(database, "SELECT 1 FROM step_log WHERE hash = ?", entry.hash))
    return true;
  for (const LogEntry& ours : store::load_log(repository)) {
    if (ours.id == entry.id) return ours.line() == entry.line();
  }
  return (ids_given_out == 0 || entry.id <= ids_given_out) &&
         !store::select_integer(
             database,
             "SELECT 1 FROM step_model WHERE id = ? AND sha256 <> json_extract(?, '$.sha256')",
             entry.model, entry.facts);
}

/// SQLite's count of ids is what shows that a log was cut short. It may always go up; it goes down
/// only if the spare ends at the same entry, and no model knows of a later one.
bool correct_counters(Connection& repository, const LogEntry& last, bool spare_agrees) {
  SQLite::Database& database = repository.database();
  if (spare_agrees) {
    for (const StoredModel& model : repository.models()) {
      const store::Facts facts = store::logged_facts(repository, model.id);
      const auto status = facts.find("status");
      spare_agrees =
          spare_agrees && status != facts.end() && status->second == name_of(model.status);
    }
  }
  bool has_corrected = false;
  const std::int64_t last_model =
      store::select_integer(database, "SELECT max(model) FROM step_log WHERE id <= ?", last.id)
          .value_or(0);
  for (const auto& [table, logged] : {std::pair("step_log", last.id), {"step_model", last_model}}) {
    const std::int64_t counted = counter_of(database, table);
    if (counted == logged || (counted > logged && !spare_agrees)) continue;
    set_counter(database, table, logged);
    has_corrected = true;
  }
  return has_corrected;
}

}  // namespace

bool take_log_entries(Connection& repository, Connection& spare, bool is_copy) {
  std::map<std::int64_t, LogEntry> ours = intact_entries(repository);
  const std::map<std::int64_t, LogEntry> theirs = intact_entries(spare);
  const std::int64_t ids_given_out = counter_of(repository.database(), "step_log");
  bool has_taken = false;
  const auto take = [&](const LogEntry& entry) {
    // The damaged one may stand under another id.
    store::prepare(repository.database(), "DELETE FROM step_log WHERE hash = ?", entry.hash).exec();
    store::put_log_entry(repository.database(), entry);
    ours[entry.id] = entry;
    has_taken = true;
  };
  // Backwards, each entry vouches for the one before it.
  for (auto entry = theirs.rbegin(); entry != theirs.rend(); ++entry) {
    const auto& [id, candidate] = *entry;
    const auto next = ours.find(id + 1);
    if (next == ours.end() || next->second.previous != candidate.hash) continue;
    if (!ours.contains(id) || ours[id].hash != candidate.hash) take(candidate);
  }
  for (auto next = theirs.upper_bound(ours.empty() ? 0 : ours.rbegin()->first);
       next != theirs.end(); ++next) {
    const std::string_view head =
        ours.empty() ? store::no_previous_entry : ours.rbegin()->second.hash;
    if (next->second.previous != head || !could_be_ours(repository, next->second, ids_given_out))
      break;
    take(next->second);
  }
  if (ours.empty()) return false;
  const LogEntry& last = ours.rbegin()->second;
  const bool spare_agrees = is_copy && !theirs.empty() && theirs.rbegin()->second.hash == last.hash;
  return correct_counters(repository, last, spare_agrees) || has_taken;
}

SchemaSource schemas_of(Connection& spare) {
  return [&spare](const std::string& name, const std::string& sha256) {
    const auto id = store::find_schema(spare.database(), name, sha256);
    if (!id || !store::has_intact_text(spare.database(), *id))
      return std::shared_ptr<const express::Schema>();
    return spare.schema(*id, express::Depth::declarations);
  };
}

SchemaSource schemas_at_hand(const std::string& library_folder) {
  return [library_folder](const std::string& name, const std::string& sha256) {
    constexpr express::Depth depth = express::Depth::declarations;
    for (const LibraryEntry& entry : schemas::LibraryFolder(library_folder).entries()) {
      if (entry.sha256 != sha256) continue;
      return express::compile_or_throw(express::gather_groups(entry.folder).at(0),
                                       {.depth = depth, .main_schema = name});
    }
    return schemas::compile_core(depth);
  };
}

bool take_schema(Connection& repository, std::int64_t model_id, const SchemaSource& source) {
  SQLite::Database& database = repository.database();
  store::Facts facts = store::logged_facts(repository, model_id);
  const std::string& name = facts["schema_name"];
  const std::string& hash = facts["schema_sha256"];
  std::optional<std::int64_t> id = store::find_schema(database, name, hash);
  if (id && store::has_intact_text(database, *id)) return false;
  const std::shared_ptr<const express::Schema> schema = source(name, hash);
  if (!schema || schema->name() != name || schema->digest() != hash) return false;

  // Its name or hash may be what is damaged; then the model still has its id.
  if (!id)
    id = store::select_integer(database, "SELECT schema FROM step_model WHERE id = ?", model_id);
  if (!id || store::has_intact_text(database, *id)) {
    id = store::select_integer(database, "SELECT max(id) FROM step_schema").value_or(0) + 1;
  }
  store::put_schema_text(database, *id, *schema);
  return true;
}

bool take_original(Connection& repository, const StoredModel& model, Connection& spare) {
  if (has_original(repository, model)) return false;
  return take_from(spare, model, [&](const StoredModel& theirs) {
    // Each side may have the piece that the other has lost.
    std::map<std::int64_t, std::string> frames;
    gather_frames(spare, theirs.id, frames);
    gather_frames(repository, model.id, frames);
    return store_frames(repository, model, frames);
  });
}

bool take_seal(Connection& repository, const StoredModel& model, Connection& spare) {
  const std::string hash = store::logged_facts(repository, model.id)["seal"];
  if (hash.empty() || seal_with_hash(repository, model, hash)) return false;
  return take_from(spare, model, [&](const StoredModel& theirs) {
    const std::optional<Seal> seal = seal_with_hash(spare, theirs, hash);
    if (!seal) return false;
    // The damaged one may stand under another model.
    store::prepare(repository.database(), "DELETE FROM step_seal WHERE sha256 = ?", hash).exec();
    store_seal(repository, model, *seal);
    return true;
  });
}

bool take_attachments(Connection& repository, const StoredModel& model, Connection& spare) {
  bool has_taken = false;
  for (const Attachment& each : load_attachments(repository, model)) {
    if (!obstacle_to([&] { store::read_attachment(repository, each, [](std::string_view) {}); }))
      continue;
    has_taken |= !obstacle_to([&] {
      store_attachment(repository, each, Input::from_producer(each.name, [&](const ByteSink& sink) {
                         store::read_attachment(spare, each, sink);
                       }));
    });
  }
  return has_taken;
}

bool take_signatures(Connection& repository, const StoredModel& model, Connection& spare) {
  const auto count = parse_unsigned(store::logged_facts(repository, model.id)["signatures"]);
  return take_from(spare, model, [&](const StoredModel& theirs) {
    // An older copy has fewer, and a newer one more. Each side may have what the other has lost.
    const std::vector<Signature> ours = load_signatures(repository, model);
    std::vector<Signature> signatures;
    if (has_intact_signature_rows(spare, theirs)) signatures = load_signatures(spare, theirs);
    if (ours.size() > signatures.size())
      signatures.insert(signatures.end(), ours.begin() + std::ssize(signatures), ours.end());
    signatures.resize(std::min<std::uint64_t>(count.value_or(0), signatures.size() + 1));
    for (const Signature& each : signatures) {
      if (!check_signature(each, repository, model).verdict.flaw.empty()) return false;
    }
    replace_signatures(repository, model, signatures);
    return true;
  });
}

bool take_findings(Connection& repository, const StoredModel& model, Connection& spare) {
  const std::string hash = store::logged_facts(repository, model.id)["findings"];
  return take_from(spare, model, [&](const StoredModel& theirs) {
    const store::StoredFindings findings = store::load_findings(spare, theirs);
    if (sha256(store::findings_text(findings)) != hash) return false;
    store::replace_findings(repository, model, findings);
    return true;
  });
}

bool take_measures(Connection& repository, const StoredModel& model, Connection& spare) {
  const std::string hash = store::logged_facts(repository, model.id)["measures"];
  return take_from(spare, model, [&](const StoredModel& theirs) {
    const std::string measures = store::load_measures(spare, theirs);
    if (sha256(measures) != hash) return false;
    store::replace_measures(repository, model, measures);
    return true;
  });
}

bool take_history(Connection& repository, const StoredModel& model, Connection& spare) {
  struct Text {
    const char* fact;
    const char* select;
    const char* put;
  };
  store::Facts logged = store::logged_facts(repository, model.id);
  bool has_taken = false;
  // The rest of step_envelope follows from the original, and is rebuilt with the tables.
  for (const Text& text :
       {Text{"earlier_log", "SELECT lines FROM step_earlier_log WHERE model = ?",
             "INSERT INTO step_earlier_log VALUES (?1, ?2) ON CONFLICT (model) DO UPDATE SET lines "
             "= ?2"},
        Text{"folder", "SELECT folder FROM step_folder WHERE model = ?",
             "INSERT INTO step_folder (model, folder) VALUES (?1, ?2)"
             " ON CONFLICT (model) DO UPDATE SET folder = ?2"},
        Text{"known_files", "SELECT known_files FROM step_folder WHERE model = ?",
             "UPDATE step_folder SET known_files = ?2 WHERE model = ?1"},
        Text{"short_names", "SELECT short_names FROM step_envelope WHERE model = ?",
             "INSERT INTO step_envelope VALUES (?1, '', '', '', '[]', '', ?2)"
             " ON CONFLICT (model) DO UPDATE SET short_names = ?2"}}) {
    const auto text_with_hash = [&](Connection& source, std::int64_t id) {
      const auto texts = store::select_texts(source.database(), text.select, id);
      return !texts.empty() && sha256(texts.front()) == logged[text.fact] ? texts.front() : "";
    };
    if (!logged.contains(text.fact) || !text_with_hash(repository, model.id).empty()) continue;
    has_taken |= take_from(spare, model, [&](const StoredModel& theirs) {
      const std::string found = text_with_hash(spare, theirs.id);
      if (!found.empty()) store::prepare(repository.database(), text.put, model.id, found).exec();
      return !found.empty();
    });
  }
  return has_taken;
}

}  // namespace stepdb::archive
