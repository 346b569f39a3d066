#include "archive/bag/bag.hpp"

#include <fmt/format.h>

#include <set>

#include "archive/bag/bag_writer.hpp"
#include "archive/bag/file_names.hpp"
#include "archive/seal/sealing.hpp"
#include "archive/verify/verify.hpp"
#include "base/text.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sources/original.hpp"
#include "store/sources/schemas.hpp"
#include "store/sql.hpp"

namespace stepdb::archive {
namespace {

constexpr std::string_view bag_readme =
    R"(This BagIt bag (RFC 8493) holds one product model in the STEP format (ISO 10303-21), and the record
of how it was checked. All but the original and the schema are UTF-8 text. No part needs stepdb.

original/               The model, byte for byte as it was received.
schema/                 The EXPRESS schema (ISO 10303-11) that it was checked against.
model.txt               Its name, version and status, whether it is sound, and how it was read.
short-names.tsv         If present: the short entity names that it was read with.
validation-report.txt   What the check found. The .json file lists every finding.
findings.tsv            The stored findings: rule, kind, instance, line, message, outcome; and, if
                        they were ranked, severity and part.
measures.tsv            If present, a line for each part and assembly, in millimetres: the place and
                        the number of its product_definition, product id, name, whether it is a
                        root, solids, volume, area, centroid, box, the values that the file states,
                        and why a value is missing.
waivers.txt             The findings that were accepted, by rule or by rule#instance, and why.
seal.txt                If the model is sealed: when, by which program, and the SHA-256 of the
                        original, of the schema, of findings.tsv, of waivers.txt and of any
                        measures.tsv. For a schema of several files, it is the hash of their sorted
                        hashes, a line each.
log.tsv                 The model's entries in the log of each repository that held it: id, time,
                        program, action, model, label, summary, facts, previous, hash. The hash is
                        the SHA-256 of the line without its last tab and field. The fact "seal" is
                        the SHA-256 of seal.txt.

To check that nothing has changed, run this in the folder above:

    sha512sum -c manifest-sha512.txt tagmanifest-sha512.txt
)";

std::string labelled(std::string_view label, const std::string& value) {
  return fmt::format("{}: {}\n", label, store::escaped_field(value));
}

/// Returns their lines of model.txt.
std::string add_schema_files(BagWriter& bag, const std::vector<express::Source>& sources) {
  std::string lines;
  std::set<std::string> taken;
  for (const express::Source& source : sources) {
    std::string name = portable_name(source.name);
    for (int copy = 2; !taken.insert(to_lower(composed_name(name))).second; ++copy) {
      name = fmt::format("{}-{}", copy, portable_name(source.name));
    }
    bag.add("data/schema/" + name, source.bytes);
    lines += labelled("schema_file", "data/schema/" + name);
  }
  return lines;
}

/// Other models' entries stay behind, since a bag may go to someone who must not learn of them.
std::string log_lines(store::Connection& repository, const StoredModel& model) {
  std::string lines =
      join(store::select_texts(repository.database(),
                               "SELECT lines FROM step_earlier_log WHERE model = ?", model.id),
           "");
  for (const LogEntry& entry : store::load_log(repository, model.id)) {
    const std::string line = fmt::format("{}\t{}\n", entry.line(), entry.hash);
    // A model that was restored over itself has its own entries among the earlier ones.
    if (lines.find(line) == std::string::npos) lines += line;
  }
  return lines;
}

}  // namespace

void write_bag(store::Connection& repository, const StoredModel& model, const std::string& folder,
               const Progress& progress) {
  constexpr std::size_t examples_per_rule = 10;
  const store::Snapshot one_state(repository);
  BagWriter bag(folder);
  require_intact(repository, model, "put in a bag", progress);
  const std::optional<Seal> seal = load_seal(repository, model);
  const Report report = seal ? sealed_report(repository, model, *seal)
                             : rules::validate(repository, model, {}, progress);

  bag.add(bag_file::readme, bag_readme);
  const std::string original = "data/original/" + portable_name(model.source_name);
  bag.add(original, [&](const ByteSink& sink) { store::read_original(repository, model, sink); });
  const std::string schema_files =
      add_schema_files(bag, store::load_schema_sources(repository, model.schema_id));
  bag.add(bag_file::model,
          labelled("name", model.name) + labelled("version", std::to_string(model.version)) +
              labelled("status", std::string(name_of(model.status))) +
              labelled("imported_at", model.imported_at) +
              labelled("source_name", model.source_name) + labelled("encoding", model.encoding) +
              labelled("original_file", original) + labelled("original_sha256", model.sha256) +
              labelled("schema_name", model.schema_name) +
              labelled("schema_sha256", report.schema_sha256) +
              labelled("schema_is_core", model.rests_on_core ? "1" : "0") + schema_files +
              (model.is_sound ? labelled("sound", *model.is_sound ? "1" : "0") : ""));
  std::string short_names;
  for (const auto& [brief, full] : store::reading_options_of(repository, model).short_names) {
    short_names += store::escaped_field(brief) + '\t' + store::escaped_field(full) + '\n';
  }
  if (!short_names.empty()) bag.add(bag_file::short_names, short_names);

  bag.add(bag_file::report_text, to_text(report, examples_per_rule));
  bag.add(bag_file::report_json, to_json(report) + '\n');
  bag.add(bag_file::findings, store::findings_text(store::load_findings(repository, model)));
  if (const std::string measures = store::load_measures(repository, model); !measures.empty())
    bag.add(bag_file::measures, measures);
  bag.add(bag_file::waivers, seal ? waivers_text(seal->waivers) : "");
  if (seal) bag.add(bag_file::seal, seal_text(*seal));
  bag.add(bag_file::log, log_lines(repository, model));
  bag.finish(fmt::format("Bag-Software-Agent: {}\nBagging-Date: {}\nExternal-Identifier: {}\n",
                         store::program_label(),
                         store::utc_now(repository.database()).substr(0, 10),
                         on_one_line(printable(model.label()), ' ')));
}

}  // namespace stepdb::archive
