#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"
#include "stepdb/stored_model.hpp"
#include "stepdb/validation.hpp"

// Seals, verification and the log. The manual's page on the format defines every hash.

namespace stepdb {

/// Leave to seal a model although it breaks a rule, or the rule could not be evaluated.
struct Waiver {
  /// As the user gives it, a pattern as in Selection. In a seal, one rule's name.
  std::string rule;
  std::optional<std::uint64_t> instance;  ///< Empty for all of the rule's findings.
  std::string reason;

  /// "direction.wr1" or "direction.wr1#12"
  std::string subject() const;
  bool operator==(const Waiver&) const = default;
};

/// From a subject() and a reason; a usage error if either is unfit.
Waiver make_waiver(std::string_view subject, std::string_view reason);

/// Reads a file with a subject and its reason on each line, and comments that start with '#'.
std::vector<Waiver> read_waivers(const std::string& path);

struct WaiverMatch {
  std::vector<Waiver> applied;    ///< Each for one rule, in the order of their first findings.
  std::vector<Waiver> unused;     ///< As they were given.
  std::vector<Finding> unwaived;  ///< Of those for which counts_against_validity() holds.
};

/// What was stored, and how it was checked. It names nothing that belongs to one repository, so it
/// stays the same in a bag and wherever that is restored.
struct Seal {
  std::string sealed_at;  ///< UTC
  std::string program;    ///< "stepdb 1.0.0"
  std::string original_sha256;
  std::string schema_name;
  std::string schema_sha256;
  std::uint64_t schema_is_core = 0;  ///< 1 for the built-in core, 0 for a published schema.
  std::uint64_t instances = 0;
  std::uint64_t unknown_instances = 0;
  std::uint64_t evaluations = 0;
  std::uint64_t unknown_outcomes = 0;
  std::string tables_sha256;
  std::string findings_sha256;
  std::string waivers_sha256;
  std::string sha256;  ///< Of all the other fields but `waivers`.
  std::vector<Waiver> waivers;
  // A seal of format 1 has neither of these.
  std::optional<std::uint64_t> sound;  ///< 1 or 0
  std::optional<std::string> measures_sha256;
};

/// Leave to seal a model in spite of all its findings that are no graver than `severity`.
struct Acceptance {
  Severity severity = Severity::warning;
  std::string reason;
};

/// From "warning" or "note" and a reason; a usage error if either is unfit.
Acceptance make_acceptance(std::string_view severity, std::string_view reason);

struct SealOptions {
  std::vector<Waiver> waivers;
  std::uint64_t max_steps = 0;           ///< As in ValidationOptions.
  std::optional<Acceptance> acceptance;  ///< For the findings that `waivers` leave.
  std::vector<SeverityRule> severities;  ///< As in ValidationOptions.
};

struct SealResult {
  StoredModel model;
  std::optional<Seal> seal;  ///< Empty if a finding has no waiver.
  bool was_sealed_before = false;
  Report report;
  WaiverMatch match;
};

/// The waiver file that lets a refused model pass: the waivers that applied, and one for each other
/// rule with findings, under a comment that shows the first of them. Rules with errors come first.
std::string propose_waivers(const Report& report, const WaiverMatch& match);

/// What is damaged, which decides how it can be repaired.
enum class DamageKind : std::uint8_t {
  file,        ///< SQLite's own structures.
  definition,  ///< The SQL of a table, an index or a trigger, or the type of a stored value.
  view,
  log,
  schema,      ///< A schema's text.
  dictionary,  ///< What is listed about a schema's entities.
  type,        ///< A row of step_type.
  stray,       ///< Rows that belong to nothing.
  record,      ///< What step_model says and the original cannot.
  original,
  pieces,  ///< The compressed form of an original that still decompresses as it should.
  tables,  ///< Whatever is made from the original.
  findings,
  seal,
  measures,
};
std::string_view name_of(DamageKind kind);

struct Damage {
  DamageKind kind = DamageKind::file;
  std::string message;
  std::int64_t model_id = 0;  ///< 0 if it is not one model's.
  std::string model;          ///< "name@version"
  std::optional<std::uint64_t> instance;
  std::string object;  ///< The name or id of the damaged table, view or type.

  bool operator==(const Damage&) const = default;
};

/// "bracket@1: #12: ..."
std::string to_string(const Damage& damage);

/// Whether there is damage of this kind: to one model, or to anything if none is given.
bool has_damage(const std::vector<Damage>& damages, DamageKind kind,
                std::optional<std::int64_t> model_id = std::nullopt);

struct Verification {
  std::vector<StoredModel> models;  ///< Those that were checked.
  std::vector<Damage> damages;
  std::vector<Diagnostic> warnings;  ///< Such as on what could not be checked.
  std::size_t missing_triggers = 0;  ///< Of those that guard the log and sealed models.
  std::size_t log_entries = 0;
  std::string log_head;  ///< The hash of the last entry.

  std::vector<StoredModel> intact_models() const;
};

struct RepairOptions {
  std::string model;  ///< The one to repair; empty for all.
  std::string copy;   ///< Another repository, from which to take what cannot be rebuilt.
  std::string
      encoding_option;  ///< As in FileOptions, so that findings are found again to the letter.
};

struct RepairResult {
  Verification before;
  Verification after;

  /// The damage that there was before, and is no more.
  std::vector<Damage> repaired() const;
};

struct RestoreResult {
  enum class How : std::uint8_t {
    added,
    replaced,   ///< The repository had its original, but damaged or without the seal.
    unchanged,  ///< The repository had all that the bag has.
  };
  StoredModel model;
  How how = How::added;
};

/// A row of step_log. No field holds a tab or a line end.
struct LogEntry {
  std::int64_t id = 0;
  std::string time;
  std::string program;
  std::string action;
  std::optional<std::int64_t> model;
  std::string label;
  std::string summary;
  std::string facts;  ///< A JSON object of strings.
  std::string previous;
  std::string hash;

  /// All fields but the hash, joined by tabs.
  std::string line() const;
  /// What `hash` must be: the SHA-256 of line() and a line feed.
  std::string computed_hash() const;
  bool is_intact() const { return hash == computed_hash(); }
};

struct Log {
  std::vector<LogEntry> entries;  ///< Oldest first.
  std::vector<Damage> damages;    ///< To the whole chain, whichever entries were asked for.
};

struct Migration {
  int old_format = 0;  ///< 0 for a repository that was created.
  int new_format = 0;
};

}  // namespace stepdb
