#include "archive/bag/bagged_model.hpp"

#include <fmt/format.h>

#include <map>

#include "archive/bag/bag.hpp"
#include "archive/bag/checked_bag.hpp"
#include "archive/verify/damage.hpp"
#include "base/digest.hpp"
#include "base/text.hpp"
#include "store/ledger/facts.hpp"
#include "store/sources/original.hpp"

namespace stepdb::archive {
namespace {

using store::unescaped_field;

/// The lines "label: value" of model.txt.
class ModelFields {
 public:
  explicit ModelFields(const CheckedBag& bag) : bag_(bag) {
    const std::string text = bag.text(bag_file::model);
    for (const std::string_view line : lines_of(text)) {
      const std::size_t colon = line.find(": ");
      if (colon == line.npos) continue;
      values_[std::string(line.substr(0, colon))].push_back(
          well_formed(unescaped_field(line.substr(colon + 2))));
    }
  }

  const std::vector<std::string>& all(const std::string& label) const {
    const auto found = values_.find(label);
    if (found == values_.end())
      throw bag_.fault(fmt::format("{} lacks {}", bag_file::model, label));
    return found->second;
  }

  bool has(const std::string& label) const { return values_.contains(label); }
  const std::string& one(const std::string& label) const { return all(label).front(); }

 private:
  const CheckedBag& bag_;
  std::map<std::string, std::vector<std::string>> values_;
};

StoredModel bagged_record(const CheckedBag& bag, const ModelFields& fields) {
  constexpr std::uint64_t highest_version = 1'000'000'000;
  const std::uint64_t version = parse_unsigned(fields.one("version")).value_or(0);
  const Status status = status_named(fields.one("status")).value_or(Status::damaged);
  if (version < 1 || version > highest_version || status == Status::damaged) {
    throw bag.fault(fmt::format("{} has an impossible version or status", bag_file::model));
  }
  return {
      .name = fields.one("name"),
      .version = static_cast<std::int64_t>(version),
      .schema_name = fields.one("schema_name"),
      .sha256 = fields.one("original_sha256"),
      .status = status,
      .rests_on_core = fields.one("schema_is_core") == "1",
      .source_name = fields.one("source_name"),
      .encoding = fields.one("encoding"),
      .imported_at = fields.one("imported_at"),
      .is_sound = fields.has("sound") ? std::optional(fields.one("sound") == "1") : std::nullopt};
}

store::Reading bagged_reading(const CheckedBag& bag, const ModelFields& fields,
                              const StoredModel& model) {
  store::Reading reading{bag.open(fields.one("original_file")), {.encoding = model.encoding}};
  if (store::hash_of(reading.input) != model.sha256) {
    throw bag.fault("the original does not have its recorded SHA-256");
  }
  std::vector<express::Source> sources;
  for (const std::string& path : fields.all("schema_file"))
    sources.push_back({path, bag.text(path)});
  if (express::digest_of(sources) != fields.one("schema_sha256")) {
    throw bag.fault("the schema does not have its recorded SHA-256");
  }
  const std::string names = bag.has(bag_file::short_names) ? bag.text(bag_file::short_names) : "";
  for (const std::string_view line : lines_of(names)) {
    const std::vector<std::string_view> pair = split(line, '\t');
    reading.options.short_names[unescaped_field(pair.front())] = unescaped_field(pair.back());
  }
  const auto obstacle = obstacle_to([&] {
    reading.schema =
        express::compile_or_throw(std::move(sources), {.depth = express::Depth::declarations,
                                                       .main_schema = model.schema_name,
                                                       .is_partial = model.rests_on_core});
    reading.survey = part21::survey(reading.input, reading.options);
  });
  if (obstacle) throw bag.fault("its model cannot be read: " + *obstacle);
  return reading;
}

store::StoredFindings bagged_findings(const CheckedBag& bag, const StoredModel& model) {
  const std::string text = bag.text(bag_file::findings);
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
    throw bag.fault(fmt::format("{} is not in canonical form", bag_file::findings));
  }
  return findings;
}

std::string bagged_log(const CheckedBag& bag) {
  std::string text = bag.text(bag_file::log);
  if (!text.ends_with('\n') || !is_utf8(text)) throw bag.fault("its log is unreadable");
  for (const std::string_view line : lines_of(text)) {
    const std::size_t tab = line.rfind('\t');
    if (tab == line.npos ||
        sha256(std::string(line.substr(0, tab)) + '\n') != line.substr(tab + 1)) {
      throw bag.fault("an entry of its log has changed");
    }
  }
  return text;
}

Seal bagged_seal(const CheckedBag& bag, const BaggedModel& bagged) {
  std::optional<Seal> seal = parse_seal(bag.text(bag_file::seal));
  if (!seal) throw bag.fault(fmt::format("{} is not in canonical form", bag_file::seal));
  const auto require = [&](bool agrees, std::string_view what) {
    if (!agrees) throw bag.fault(fmt::format("its seal does not agree with its {}", what));
  };
  const std::string waivers = bag.text(bag_file::waivers);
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
  return *seal;
}

}  // namespace

BaggedModel read_bag(const std::string& folder) {
  const CheckedBag bag(folder);
  if (!bag.has(bag_file::model)) {
    throw bag.fault(fmt::format("it is valid BagIt, but not the bag of a model: it has no {}",
                                bag_file::model));
  }
  const ModelFields fields(bag);
  const StoredModel model = bagged_record(bag, fields);
  BaggedModel bagged{bagged_reading(bag, fields, model),
                     model,
                     bagged_findings(bag, model),
                     std::nullopt,
                     bagged_log(bag),
                     bag.has(bag_file::measures) ? bag.text(bag_file::measures) : ""};
  if (model.status == Status::sealed || bag.has(bag_file::seal))
    bagged.seal = bagged_seal(bag, bagged);
  return bagged;
}

}  // namespace stepdb::archive
