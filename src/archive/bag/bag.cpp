#include "archive/bag/bag.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "archive/bag/bag_writer.hpp"
#include "archive/bag/file_names.hpp"
#include "archive/bag/layout.hpp"
#include "archive/seal/attachments.hpp"
#include "archive/seal/members.hpp"
#include "archive/seal/sealing.hpp"
#include "archive/signature/signatures.hpp"
#include "archive/verify/verify.hpp"
#include "base/embedded.hpp"
#include "base/text.hpp"
#include "store/ledger/bound_parts.hpp"
#include "store/ledger/findings.hpp"
#include "store/ledger/log.hpp"
#include "store/ledger/measures.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sources/original.hpp"
#include "store/sources/schemas.hpp"
#include "transport/container.hpp"

namespace stepdb::archive {
namespace {

constexpr const char* originals_folder = "data/original/";

std::string labelled(std::string_view label, const std::string& value) {
  return fmt::format("{}: {}\n", label, store::escaped_field(value));
}

/// `name`, made portable and unlike those `taken`, to which it is added.
std::string unused_name(const std::string& name, std::set<std::string>& taken) {
  std::string unused = portable_name(name);
  for (int copy = 2; !taken.insert(to_lower(composed_name(unused))).second; ++copy)
    unused = fmt::format("{}-{}", copy, portable_name(name));
  return unused;
}

/// Other models' entries stay behind, since a bag may go to someone who must not learn of them.
std::string log_lines(store::Connection& repository, const StoredModel& model) {
  std::string own;
  for (const LogEntry& entry : store::load_log(repository, model.id))
    own += fmt::format("{}\t{}\n", entry.line(), entry.hash);
  return store::merged_log_lines(store::load_earlier_log(repository, model), own);
}

class Bagger {
 public:
  Bagger(store::Connection& repository, const StoredModel& top, const std::string& folder,
         const Progress& progress)
      : repository_(repository),
        top_(top),
        parts_(store::bound_models(repository, top)),
        bag_(folder),
        progress_(progress) {}

  std::vector<Diagnostic> write(const std::function<std::string()>& html_report) {
    require_intact(repository_, top_, "put in a bag", progress_);
    for (const StoredModel& part : parts_)
      require_intact(repository_, part, "put in a bag", progress_);
    layout_ = lay_out({top_.source_name, top_.sha256}, references());

    bag_.add("data/README.txt", embedded_files("src/archive/bag/bag_readme.txt").at(0).text);
    bag_.add("data/report.html", html_report());
    std::string part_folders;
    for (std::size_t part = 0; part < parts_.size(); ++part)
      part_folders += labelled("part_folder", folder_of_part(part));
    add_model(top_, bag_file::top_folder, part_folders);
    for (std::size_t part = 0; part < parts_.size(); ++part)
      add_model(parts_[part], folder_of_part(part), "");
    warn_of_unbound_parts();
    bag_.finish(fmt::format("Bag-Software-Agent: {}\nBagging-Date: {}\nExternal-Identifier: {}\n",
                            store::program_label(),
                            store::utc_now(repository_.database()).substr(0, 10),
                            on_one_line(printable(top_.label()), ' ')));
    return std::move(layout_.warnings);
  }

 private:
  static std::string folder_of_part(std::size_t part) {
    return fmt::format("data/parts/{}/", part + 1);
  }

  /// Those between models, and those that name an attachment.
  std::map<std::string, std::vector<FileReference>> references() const {
    const auto bound =
        store::load_bound_parts(repository_, top_).value_or(std::vector<BoundPart>());
    std::map<std::string, std::vector<FileReference>> found;
    for (const BoundPart& part : bound)
      found[part.referrer_sha256].push_back({part.reference, part.original_sha256});
    std::vector<StoredModel> models = parts_;
    models.push_back(top_);
    for (const StoredModel& model : models) {
      // A model's own attachments go before those of the top, which serve all of its parts.
      std::map<std::string, std::string> attached;
      for (const StoredModel* owner : {&model, &top_}) {
        for (const Attachment& each : load_attachments(repository_, *owner))
          attached.emplace(to_lower(each.name), each.sha256);
      }
      if (attached.empty()) continue;
      for (const structure::FileLink& link : unbound_links(repository_, model, bound)) {
        if (const auto file = attached.find(to_lower(file_name_of(link))); file != attached.end())
          found[model.sha256].push_back({path_of(link), file->second});
      }
    }
    return found;
  }

  void warn_of_unbound_parts() {
    if (store::load_bound_parts(repository_, top_)) return;
    const std::size_t parts = store::Assemblies(repository_).of(top_).sources.size() - 1;
    if (parts == 0) return;
    layout_.warnings.push_back(
        {Severity::warning,
         {},
         codes::left_out,
         fmt::format("{} is not sealed with its parts, so the bag leaves out {}", top_.label(),
                     counted(parts, "model"))});
  }

  /// Adds a file unless the bag has that path.
  void add_once(const std::string& path, const std::function<void(const ByteSink&)>& produce) {
    if (written_.insert(path).second) bag_.add(path, produce);
  }

  /// Returns the path that has the very bytes.
  std::string add_original(const StoredModel& model, const std::string& folder) {
    const Input original = store::original_of(repository_, model);
    std::string exact;
    for (const std::string& path : layout_.paths[model.sha256]) {
      // FOOT.stp.gz may stand for FOOT.stp, which a CAD system expects to be plain.
      const bool is_exact = !is_packed(original) || (model.id == top_.id && exact.empty()) ||
                            to_lower(path).ends_with(to_lower(model.source_name));
      add_once(originals_folder + path, [&](const ByteSink& sink) {
        pour_into(sink, is_exact ? *original.original() : *unpacked(original));
      });
      if (is_exact && exact.empty()) exact = originals_folder + path;
    }
    if (!exact.empty()) return exact;
    exact = folder + "original/" + portable_name(model.source_name);
    add_once(exact, [&](const ByteSink& sink) { pour_into(sink, *original.original()); });
    return exact;
  }

  /// These two return their lines of model.txt.
  std::string add_schema(const StoredModel& model, const std::string& folder) {
    const auto [lines, is_new] = schema_lines_.try_emplace(model.schema_id);
    if (!is_new) return lines->second;
    std::set<std::string> taken;
    for (const express::Source& source : store::load_schema_sources(repository_, model.schema_id)) {
      const std::string path = fmt::format("{}schema/{}", folder, unused_name(source.name, taken));
      bag_.add(path, source.bytes);
      lines->second += labelled("schema_file", path);
    }
    return lines->second;
  }

  std::string add_attachments(const StoredModel& model, const std::string& folder) {
    std::string lines;
    std::set<std::string> taken;
    for (const Attachment& each : load_attachments(repository_, model)) {
      std::vector<std::string> paths;
      for (const std::string& path : layout_.paths[each.sha256])
        paths.push_back(originals_folder + path);
      if (paths.empty())
        paths = {fmt::format("{}attachments/{}", folder, unused_name(each.name, taken))};
      for (const std::string& path : paths)
        add_once(path,
                 [&](const ByteSink& sink) { store::read_attachment(repository_, each, sink); });
      lines += labelled("attachment_file", paths.front());
    }
    return lines;
  }

  void add_model(const StoredModel& model, const std::string& folder,
                 const std::string& more_fields) {
    constexpr std::size_t examples_per_rule = 10;
    const auto add = [&](const std::string& name, std::string_view text) {
      bag_.add(folder + name, text);
    };
    const std::optional<Seal> seal = load_seal(repository_, model);
    const Report report = seal ? sealed_report(repository_, model, *seal)
                               : rules::validate(repository_, model, {}, progress_);
    std::string fields =
        labelled("name", model.name) + labelled("version", std::to_string(model.version)) +
        labelled("status", std::string(name_of(model.status))) +
        labelled("imported_at", model.imported_at) + labelled("source_name", model.source_name) +
        labelled("encoding", model.encoding) +
        labelled("original_file", add_original(model, folder)) +
        labelled("original_sha256", model.sha256) + labelled("schema_name", model.schema_name) +
        labelled("schema_sha256", report.schema_sha256) +
        labelled("schema_is_core", model.rests_on_core ? "1" : "0");
    fields += add_schema(model, folder);
    if (model.is_sound) fields += labelled("sound", *model.is_sound ? "1" : "0");
    add(bag_file::model, fields + add_attachments(model, folder) + more_fields);

    std::string short_names;
    for (const auto& [brief, full] : store::reading_options_of(repository_, model).short_names)
      short_names += store::escaped_field(brief) + '\t' + store::escaped_field(full) + '\n';
    if (!short_names.empty()) add(bag_file::short_names, short_names);
    add(bag_file::report_text, to_text(report, examples_per_rule));
    add(bag_file::report_json, to_json(report) + '\n');
    add(bag_file::findings, store::findings_text(store::load_findings(repository_, model)));
    if (const std::string measures = store::load_measures(repository_, model); !measures.empty())
      add(bag_file::measures, measures);
    add(bag_file::waivers, seal ? waivers_text(seal->waivers) : "");
    add(bag_file::log, log_lines(repository_, model));
    if (!seal) return;

    add(bag_file::seal, seal_text(*seal));
    if (seal->parts_sha256) add(bag_file::parts, store::bound_parts_text(seal->parts));
    if (seal->attachments_sha256) add(bag_file::attachments, attachments_text(seal->attachments));
    std::size_t number = 0;
    for (const Signature& signature : load_signatures(repository_, model)) {
      const std::string name = bag_file::signature(++number);
      add(name + ".txt", signature.statement);
      add(name + ".p7s", signature.cms);
    }
  }

  store::Connection& repository_;
  const StoredModel& top_;
  std::vector<StoredModel> parts_;
  BagWriter bag_;
  const Progress& progress_;
  Layout layout_;
  std::set<std::string> written_;
  std::map<std::int64_t, std::string> schema_lines_;  ///< By step_schema.id.
};

}  // namespace

std::string bag_file::signature(std::size_t number) {
  return fmt::format("signatures/{}", number);
}

std::vector<Diagnostic> write_bag(store::Connection& repository, const StoredModel& model,
                                  const std::string& folder,
                                  const std::function<std::string()>& html_report,
                                  const Progress& progress) {
  const store::Snapshot one_state(repository);
  return Bagger(repository, model, folder, progress).write(html_report);
}

}  // namespace stepdb::archive
