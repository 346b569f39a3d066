#pragma once

// Every value that Diagnostic::code can have. The program prints it in brackets after the message.
// Messages may be reworded; a code keeps its meaning.

namespace stepdb::codes {

// Wrong calls.

/// The call is wrong in a way that has no code of its own.
constexpr const char* usage = "usage";
/// The arguments of an evaluation do not go together.
constexpr const char* bad_argument = "bad-argument";
/// A file of severities is flawed.
constexpr const char* bad_severity = "bad-severity";
/// A key, a certificate or a passphrase cannot be read, or they do not belong together.
constexpr const char* bad_key = "bad-key";
constexpr const char* bad_sql = "bad-sql";              ///< A query is flawed, or would write.
constexpr const char* bad_waiver = "bad-waiver";        ///< A waiver has no rule or no reason.
constexpr const char* exists = "exists";                ///< A new file's path is taken.
constexpr const char* folder_in_use = "folder-in-use";  ///< A new folder's path is taken.
constexpr const char* no_files = "no-files";  ///< A folder holds none of the files sought.
constexpr const char* unknown_attribute = "unknown-attribute";
/// It has no such name, or cannot be told for certain.
constexpr const char* unknown_encoding = "unknown-encoding";
constexpr const char* unknown_entity = "unknown-entity";
constexpr const char* unknown_instance = "unknown-instance";
constexpr const char* unknown_model = "unknown-model";
constexpr const char* unknown_part = "unknown-part";  ///< Or several have the name.
constexpr const char* unknown_role = "unknown-role";
constexpr const char* unknown_rule = "unknown-rule";
constexpr const char* unknown_schema = "unknown-schema";
/// A Value is asked for what it does not hold.
constexpr const char* wrong_kind = "wrong-kind";

// The machine.

constexpr const char* cancelled = "cancelled";  ///< The caller asked for the work to stop.
/// Another program changed what the work rested on.
constexpr const char* changed = "changed";
constexpr const char* compression = "compression";  ///< zstd failed.
constexpr const char* digest = "digest";            ///< OpenSSL failed.
constexpr const char* disk_full = "disk-full";
constexpr const char* download = "download";
constexpr const char* failed = "failed";              ///< For a cause that has no code of its own.
constexpr const char* file_changed = "file-changed";  ///< A file changed while it was read.
constexpr const char* graphviz_failed = "graphviz-failed";
constexpr const char* io = "io";
constexpr const char* locked = "locked";  ///< Another program keeps the repository locked.
constexpr const char* no_graphviz = "no-graphviz";
/// The user has no home for a schema library.
constexpr const char* no_library = "no-library";
constexpr const char* old_sqlite = "old-sqlite";
constexpr const char* out_of_memory = "out-of-memory";
/// A journal or WAL has to be applied, and cannot be.
constexpr const char* pending_journal = "pending-journal";

// Bounds.

constexpr const char* limit = "limit";  ///< A file or schema is beyond a stated bound.
/// A file has more references than can be stored.
constexpr const char* too_large = "too-large";

// Files that are refused.

constexpr const char* damaged_container = "damaged-container";
constexpr const char* empty_file = "empty-file";
constexpr const char* not_part_21 = "not-part-21";
/// One instance number has two different records.
constexpr const char* number_twice = "number-twice";
constexpr const char* several_models = "several-models";  ///< In a zip file within a zip file.
constexpr const char* truncated_file = "truncated-file";
constexpr const char* unreadable_record = "unreadable-record";
/// It is encrypted, or packed by a method that cannot be read.
constexpr const char* unsupported_container = "unsupported-container";
/// The encoding that was given cannot be the file's.
constexpr const char* wrong_encoding = "wrong-encoding";

// Faults that reading tolerates. Each is also the rule of a finding; docs/reading.md has examples.

constexpr const char* byte_order_mark = "byte-order-mark";
constexpr const char* control_character = "control-character";
constexpr const char* dangling_anchor = "dangling-anchor";
constexpr const char* guessed_encoding = "guessed-encoding";
constexpr const char* header = "header";
constexpr const char* instance_zero = "instance-zero";
constexpr const char* leading_content = "leading-content";
constexpr const char* letter_case = "letter-case";
constexpr const char* loose_number = "loose-number";
constexpr const char* malformed_directive = "malformed-directive";
constexpr const char* missing_semicolon = "missing-semicolon";
constexpr const char* partial_order = "partial-order";
constexpr const char* repeated_instance = "repeated-instance";
constexpr const char* scope = "scope";
constexpr const char* section_marker = "section-marker";
constexpr const char* stray_apostrophe = "stray-apostrophe";
constexpr const char* stray_backslash = "stray-backslash";
constexpr const char* stray_comma = "stray-comma";
constexpr const char* stray_semicolon = "stray-semicolon";
constexpr const char* trailing_content = "trailing-content";
constexpr const char* undecodable_bytes = "undecodable-bytes";
constexpr const char* unreadable_value = "unreadable-value";
constexpr const char* unusual_space = "unusual-space";
constexpr const char* wide_encoding = "wide-encoding";

// Flaws in EXPRESS; docs/express.md has examples.

constexpr const char* argument_count = "argument-count";
constexpr const char* bad_redeclaration = "bad-redeclaration";
constexpr const char* cyclic_definition = "cyclic-definition";
constexpr const char* duplicate_name = "duplicate-name";
constexpr const char* express_syntax = "express-syntax";
constexpr const char* express_too_deep = "express-too-deep";
constexpr const char* misplaced = "misplaced";
constexpr const char* missing_schema = "missing-schema";
constexpr const char* too_many_errors = "too-many-errors";
constexpr const char* undefined_name = "undefined-name";
constexpr const char* wrong_kind_of_name = "wrong-kind-of-name";

// Finding a file's schema.

constexpr const char* empty_library = "empty-library";
/// One that might have fitted does not compile.
constexpr const char* flawed_schema = "flawed-schema";
constexpr const char* no_schema = "no-schema";  ///< None is at hand, or a text declares none.
/// More than one schema declares a name.
constexpr const char* other_declarations = "other-declarations";
/// The file names another edition than the one at hand.
constexpr const char* other_edition = "other-edition";
/// The built-in core does not know some of the entities.
constexpr const char* outside_core = "outside-core";
constexpr const char* schema_chosen = "schema-chosen";
constexpr const char* schema_forced = "schema-forced";
/// They seem to be used, or their table is flawed.
constexpr const char* short_names = "short-names";
/// A model is evaluated under its own schema, whichever is given.
constexpr const char* stored_schema = "stored-schema";
constexpr const char* wrong_hash = "wrong-hash";  ///< A download is not the published text.

// Repositories and bags.

constexpr const char* bad_bag = "bad-bag";
/// A seal, a bag or an import does not cover a file that belongs with the model.
constexpr const char* left_out = "left-out";
/// A seal lacks a signature by someone who is trusted.
constexpr const char* not_trusted = "not-trusted";
/// What is stored is not what was written. It means nothing else.
constexpr const char* damaged = "damaged";
/// Another program has used a name that is needed for a table or view.
constexpr const char* name_taken = "name-taken";
constexpr const char* newer_format = "newer-format";
constexpr const char* not_a_repository = "not-a-repository";
/// Verification had to leave something out.
constexpr const char* not_checked = "not-checked";
constexpr const char* not_waived = "not-waived";
/// That of an earlier file was set aside.
constexpr const char* orphaned_journal = "orphaned-journal";
/// A stored schema's text was replaced in passing.
constexpr const char* repaired = "repaired";
constexpr const char* sealed = "sealed";  ///< The change is not allowed for a sealed model.
/// SQLite refuses a statement, and not for damage.
constexpr const char* sql_failed = "sql-failed";
constexpr const char* unguarded = "unguarded";  ///< Triggers are missing.
/// Another program's index refuses the rows.
constexpr const char* unique_index = "unique-index";
constexpr const char* unused_waiver = "unused-waiver";
constexpr const char* written_anew = "written-anew";  ///< A repair has replaced the file.

// What qualifies an answer.

/// The verdict, where the format has no place for it.
constexpr const char* basis = "basis";
constexpr const char* cyclic_assembly = "cyclic-assembly";
/// It is not certain that the model that stands for a file is the one meant.
constexpr const char* doubtful_file = "doubtful-file";
constexpr const char* intended_cycles = "intended-cycles";
/// An assembly names a file that the repository lacks.
constexpr const char* missing_file = "missing-file";
constexpr const char* more_findings = "more-findings";
constexpr const char* no_path = "no-path";
constexpr const char* no_products = "no-products";
constexpr const char* not_evaluated = "not-evaluated";
/// A mesh or a picture lacks something, or is not as the file means it.
constexpr const char* not_drawn = "not-drawn";
constexpr const char* no_shape = "no-shape";          ///< The model has nothing that can be drawn.
constexpr const char* not_measured = "not-measured";  ///< Why a part's measure is missing.
/// Nothing was stored: a validation left rules out, or measures could not be written.
constexpr const char* not_stored = "not-stored";
constexpr const char* signature_dropped = "signature-dropped";
/// A value that the file states is not so, or not as the practice has it.
constexpr const char* stated_value = "stated-value";
constexpr const char* unknown_entities = "unknown-entities";
/// A part or a use of one, a placement, or some of a part's shape, cannot be read.
constexpr const char* unresolved_part = "unresolved-part";
constexpr const char* unresolved_placement = "unresolved-placement";
constexpr const char* unresolved_shape = "unresolved-shape";
/// Some tolerances, dimensions or datums are missing from a list, or incomplete.
constexpr const char* unresolved_pmi = "unresolved-pmi";
/// In step_unresolved alone: too many parts share a shape for each to be given its colours.
constexpr const char* unresolved_owner = "unresolved-owner";

}  // namespace stepdb::codes
