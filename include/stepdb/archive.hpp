#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/base/diagnostic.hpp"
#include "stepdb/signature.hpp"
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

/// A reference from one file of an assembly to another, and the model that it stands for.
struct BoundPart {
  std::string referrer_sha256;  ///< Of the original that refers.
  std::uint64_t stub = 0;       ///< The number, in that file, of the part that stands in.
  std::string reference;        ///< The path by which it refers.
  std::string original_sha256;
  std::string seal_sha256;  ///< Empty where files refer to each other in a ring.

  bool operator==(const BoundPart&) const = default;
};

/// A file other than a model that a seal covers.
struct Attachment {
  std::string name;  ///< Without a folder.
  std::uint64_t size = 0;
  std::string sha256;

  bool operator==(const Attachment&) const = default;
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
  std::string sha256;  ///< Of all the other fields but the lists, which those cover.
  std::vector<Waiver> waivers;
  // A seal of format 1 has none of these.
  std::optional<std::uint64_t> sound;  ///< 1 or 0
  std::optional<std::string> measures_sha256;
  std::optional<std::string> parts_sha256;  ///< Only if it was sealed with its parts.
  std::optional<std::string> attachments_sha256;
  std::vector<BoundPart> parts;  ///< At any depth.
  std::vector<Attachment> attachments;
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
  /// Also seals every model that it reaches through other files, all or none, and binds them.
  bool with_parts = false;
  std::vector<std::string> attachments;  ///< The paths of other files to keep under the seal.
  std::optional<Signer> signer;          ///< Signs the seal, even one that was made before.
};

struct SealResult {
  StoredModel model;
  std::optional<Seal> seal;  ///< Empty if a finding has no waiver.
  bool was_sealed_before = false;
  Report report;
  WaiverMatch match;
  /// With SealOptions::with_parts, the other models, each before those that use it. If one of them
  /// has a finding with no waiver, none is sealed.
  std::vector<SealResult> parts;
  std::optional<Signature> signature;  ///< The one that this call made.
  std::vector<Diagnostic> warnings;    ///< On files that are left out or in doubt, and on the key.
};

/// The waiver file that lets a refused model pass: the waivers that applied, and one for each other
/// rule with findings, under a comment that shows the first of them. Rules with errors come first.
std::string propose_waivers(const Report& report, const WaiverMatch& match);
/// One such file for a model and its parts.
std::string propose_waivers(const SealResult& sealing);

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
  attachment,
  signature,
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
  /// Only with a Trust: for each model, one for each signature that covers it, or one that says
  /// that there is none.
  std::vector<Attestation> attestations;

  std::vector<StoredModel> intact_models() const;
  /// Nothing is damaged, there is a seal, and each seal has a trusted signature.
  bool is_trusted() const;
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
  std::vector<RestoreResult> parts;  ///< The other models of an assembly's bag.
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
