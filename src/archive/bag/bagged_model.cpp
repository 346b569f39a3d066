#include "archive/bag/bagged_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "archive/bag/bag.hpp"
#include "archive/seal/attachments.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/damage.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/log.hpp"
#include "store/sources/original.hpp"

namespace stepdb::archive {
namespace {

using store::unescaped_field;

using Schemas = std::map<std::string, std::shared_ptr<const express::Schema>>;

/// One model's folder in a bag, and the lines "label: value" of its model.txt.
class Records {
 public:
  Records(const CheckedBag& checked, std::string folder)
      : bag(checked), folder_(std::move(folder)) {
    if (!has(bag_file::model)) {
      throw bag.fault(fmt::format("it is valid BagIt, but not the bag of a model: it has no {}{}",
                                  folder_, bag_file::model));
    }
    const std::string lines = text(bag_file::model);
    for (const std::string_view line : lines_of(lines)) {
      const std::size_t colon = line.find(": ");
      if (colon == line.npos) continue;
      fields_[std::string(line.substr(0, colon))].push_back(
          well_formed(unescaped_field(line.substr(colon + 2))));
    }
  }

  bool has(const std::string& name) const { return bag.has(folder_ + name); }
  std::string text(const std::string& name) const { return bag.text(folder_ + name); }
  std::string text_if_any(const std::string& name) const { return has(name) ? text(name) : ""; }

  std::vector<std::string> all(const std::string& label) const {
    const auto found = fields_.find(label);
    return found == fields_.end() ? std::vector<std::string>() : found->second;
  }

  std::string one(const std::string& label) const {
    if (!fields_.contains(label)) throw fault_in(bag_file::model, "lacks " + label);
    return fields_.at(label).front();
  }

  Error fault_in(const std::string& name, const std::string& message) const {
    return bag.fault(fmt::format("{}{} {}", folder_, name, message));
  }

  Error fault(const std::string& message) const {
    return bag.fault(folder_ == bag_file::top_folder ? message
                                                     : fmt::format("in {}, {}", folder_, message));
  }

  const CheckedBag& bag;

 private:
  std::string folder_;
  std::map<std::string, std::vector<std::string>> fields_;
};

StoredModel bagged_record(const Records& records) {
  constexpr std::uint64_t highest_version = 1'000'000'000;
  const std::uint64_t version = parse_unsigned(records.one("version")).value_or(0);
  const Status status = status_named(records.one("status")).value_or(Status::damaged);
  if (version < 1 || version > highest_version || status == Status::damaged) {
    throw records.fault_in(bag_file::model, "has an impossible version or status");
  }
  return {.name = records.one("name"),
          .version = static_cast<std::int64_t>(version),
          .schema_name = records.one("schema_name"),
          .sha256 = records.one("original_sha256"),
          .status = status,
          .rests_on_core = records.one("schema_is_core") == "1",
          .source_name = records.one("source_name"),
          .encoding = records.one("encoding"),
          .imported_at = records.one("imported_at"),
          .is_sound = records.all("sound").empty() ? std::nullopt
                                                   : std::optional(records.one("sound") == "1")};
}

std::shared_ptr<const express::Schema> bagged_schema(const Records& records,
                                                     const StoredModel& model, Schemas& known) {
  std::vector<express::Source> sources;
  for (const std::string& path : records.all("schema_file"))
    sources.push_back({path, records.bag.text(path)});
  const std::string hash = records.one("schema_sha256");
  if (sources.empty() || express::digest_of(sources) != hash)
    throw records.fault("the schema does not have its recorded SHA-256");
  auto& schema = known[fmt::format("{} {} {}", hash, model.schema_name, model.rests_on_core)];
  const auto obstacle = obstacle_to([&] {
    if (schema) return;
    schema = express::compile_or_throw(std::move(sources), {.depth = express::Depth::declarations,
                                                            .main_schema = model.schema_name,
                                                            .is_partial = model.rests_on_core});
  });
  if (obstacle) throw records.fault("its model cannot be read: " + *obstacle);
  return schema;
}

store::Reading bagged_reading(const Records& records, const StoredModel& model, Schemas& known) {
  store::Reading reading{records.bag.open(records.one("original_file")),
                         {.encoding = model.encoding}};
  if (store::hash_of(reading.input) != model.sha256)
    throw records.fault("the original does not have its recorded SHA-256");
  reading.schema = bagged_schema(records, model, known);
  const std::string names = records.text_if_any(bag_file::short_names);
  for (const std::string_view line : lines_of(names)) {
    const std::vector<std::string_view> pair = split(line, '\t');
    reading.options.short_names[unescaped_field(pair.front())] = unescaped_field(pair.back());
  }
  const auto obstacle =
      obstacle_to([&] { reading.survey = part21::survey(reading.input, reading.options); });
  if (obstacle) throw records.fault("its model cannot be read: " + *obstacle);
  return reading;
}

store::StoredFindings bagged_findings(const Records& records, const StoredModel& model) {
  const std::string text = records.text(bag_file::findings);
  store::StoredFindings findings{.are_ranked = model.is_sound.has_value()};
  for (const std::string_view line : lines_of(text)) {
    std::vector<std::string_view> fields = split(line, '\t');
    fields.resize(8);
    findings.list.push_back(
        {unescaped_field(fields[0]), finding_kind_named(fields[1]).value_or(FindingKind::syntax),
         parse_unsigned(fields[2]), parse_unsigned(fields[3]).value_or(0),
         unescaped_field(fields[4]),
         fields[5] == "violated" ? Outcome::violated : Outcome::not_evaluated,
         severity_named(fields[6]).value_or(Severity::error), unescaped_field(fields[7])});
  }
  if (store::findings_text(findings) != text) {
    throw records.fault_in(bag_file::findings, "is not in canonical form");
  }
  return findings;
}

std::string bagged_log(const Records& records) {
  std::string text = records.text(bag_file::log);
  if (!text.ends_with('\n') || !is_utf8(text)) throw records.fault("its log is unreadable");
  for (const std::string_view line : lines_of(text)) {
    if (!store::is_intact_log_line(line)) throw records.fault("an entry of its log has changed");
  }
  return text;
}

Seal bagged_seal(const Records& records, const BaggedModel& bagged) {
  std::optional<Seal> seal = parse_seal(records.text(bag_file::seal));
  if (!seal) throw records.fault_in(bag_file::seal, "is not in canonical form");
  const auto require = [&](bool agrees, std::string_view what) {
    if (!agrees) throw records.fault(fmt::format("its seal does not agree with its {}", what));
  };
  const std::string waivers = records.text(bag_file::waivers);
  require(!obstacle_to([&] { seal->waivers = parse_waivers(waivers, bag_file::waivers); }) &&
              waivers_text(seal->waivers) == waivers && sha256(waivers) == seal->waivers_sha256,
          "waivers");
  const express::Schema& schema = *bagged.reading.schema;
  require(bagged.model.status == Status::sealed, "status");
  require(bagged.model.sha256 == seal->original_sha256, "original");
  require(schema.digest() == seal->schema_sha256 && schema.name() == seal->schema_name &&
              schema.is_partial() == (seal->schema_is_core != 0),
          "schema");
  require(sha256(store::findings_text(bagged.findings)) == seal->findings_sha256 &&
              match_waivers(seal->waivers, bagged.findings.list).unwaived.empty(),
          "findings");
  require(bagged.model.is_sound == seal->sound, "soundness");
  require(!seal->measures_sha256 || sha256(bagged.measures) == *seal->measures_sha256, "measures");
  require(bagged.log.find(seal->sha256) != std::string::npos, "log");

  if (seal->parts_sha256) {
    seal->parts = store::parse_bound_parts(records.text(bag_file::parts));
    require(sha256(store::bound_parts_text(seal->parts)) == *seal->parts_sha256 &&
                sha256(records.text(bag_file::parts)) == *seal->parts_sha256,
            "list of parts");
  }
  if (seal->attachments_sha256) {
    seal->attachments = parse_attachments(records.text(bag_file::attachments));
    require(sha256(attachments_text(seal->attachments)) == *seal->attachments_sha256,
            "list of attachments");
  }
  require(std::ranges::equal(seal->attachments, bagged.attachment_files,
                             [&](const Attachment& attachment, const std::string& path) {
                               return store::hash_of(records.bag.open(path)) == attachment.sha256;
                             }),
          "attachments");
  return *seal;
}

std::vector<Signature> bagged_signatures(const Records& records, const BaggedModel& bagged) {
  std::vector<Signature> signatures;
  while (true) {
    const std::string name = bag_file::signature(signatures.size() + 1);
    if (!records.has(name + ".txt") && !records.has(name + ".p7s")) return signatures;
    signatures.push_back({records.text(name + ".txt"), records.text(name + ".p7s")});
    const std::string flaw =
        check_signature(signatures.back(), bagged.seal ? bagged.seal->sha256 : "none", bagged.log)
            .verdict.flaw;
    if (!flaw.empty()) throw records.fault_in(name + ".p7s", "is broken: " + flaw);
  }
}

}  // namespace

ProductBag::ProductBag(const std::string& folder)
    : bag_(folder), top_(model_in(bag_file::top_folder)) {
  require_whole_assembly();
}

BaggedModel ProductBag::model_in(const std::string& folder) {
  const Records records(bag_, folder);
  const StoredModel model = bagged_record(records);
  BaggedModel bagged{.reading = bagged_reading(records, model, schemas_),
                     .model = model,
                     .findings = bagged_findings(records, model),
                     .log = bagged_log(records),
                     .measures = records.text_if_any(bag_file::measures),
                     .attachment_files = records.all("attachment_file"),
                     .part_folders = records.all("part_folder")};
  if (model.status == Status::sealed || records.has(bag_file::seal))
    bagged.seal = bagged_seal(records, bagged);
  bagged.signatures = bagged_signatures(records, bagged);
  return bagged;
}

/// The bag has each model that the top's seal leads to, under the seal that is bound, and no other.
void ProductBag::require_whole_assembly() {
  std::map<std::string, Seal> seals = {{top_.model.sha256, top_.seal.value_or(Seal())}};
  for (const std::string& folder : top_.part_folders) {
    const BaggedModel part = model_in(folder);
    if (!part.seal || !seals.emplace(part.model.sha256, *part.seal).second)
      throw bag_.fault(fmt::format("the part in {} is not sealed, or is there twice", folder));
  }
  std::set<std::string> reached = {top_.model.sha256};
  for (std::vector<std::string> open = {top_.model.sha256}; !open.empty();) {
    const Seal& seal = seals.at(open.back());
    open.pop_back();
    for (const BoundPart& part : seal.parts) {
      const auto found = seals.find(part.original_sha256);
      if (found == seals.end() ||
          (!part.seal_sha256.empty() && part.seal_sha256 != found->second.sha256))
        throw bag_.fault(fmt::format("it lacks the '{}' that was sealed", part.reference));
      if (reached.insert(part.original_sha256).second) open.push_back(part.original_sha256);
    }
  }
  if (reached.size() != seals.size()) throw bag_.fault("it has a part that its seal does not bind");
}

}  // namespace stepdb::archive
