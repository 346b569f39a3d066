#include "structure/join.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "base/text.hpp"
#include "stepdb/files.hpp"
#include "structure/order.hpp"

namespace stepdb::structure {
namespace {

/// How well a model's folder fits the path in a link. Files that came from Windows may differ in
/// letter case.
enum class FolderFit : std::uint8_t {
  contradicts,  ///< The link names a folder, and the model's has another name.
  unknown,
  ends_alike,
  is_the_one,
};

std::string normal_folder(const std::filesystem::path& folder) {
  return to_lower(("." / folder / "").lexically_normal().generic_string());
}

/// The fit, and how many of the link's folders, from the last, the model's path ends in.
std::pair<FolderFit, std::size_t> folder_fit(const Source& referrer, const FileLink& link,
                                             const Source& candidate) {
  if (candidate.folder.empty()) return {FolderFit::unknown, 0};
  const std::string named = folder_of(link);
  const std::string actual = normal_folder(candidate.folder);
  if (!referrer.folder.empty() &&
      actual == normal_folder(std::filesystem::path(referrer.folder) / named))
    return {FolderFit::is_the_one, 0};

  const std::string wanted = to_lower(named);
  std::vector<std::string_view> wanted_steps = split(wanted, '/');
  std::vector<std::string_view> actual_steps = split(actual, '/');
  for (auto* steps : {&wanted_steps, &actual_steps}) {
    std::erase_if(*steps, [](auto step) { return step.empty() || step == "." || step == ".."; });
  }
  if (wanted_steps.empty()) return {FolderFit::unknown, 0};
  const auto alike =
      static_cast<std::size_t>(std::mismatch(wanted_steps.rbegin(), wanted_steps.rend(),
                                             actual_steps.rbegin(), actual_steps.rend())
                                   .first -
                               wanted_steps.rbegin());
  return {alike == 0 ? FolderFit::contradicts : FolderFit::ends_alike, alike};
}

class Joiner {
 public:
  explicit Joiner(const Sources& sources) : sources_(sources) {}

  Assembly join(const Source& top) {
    add(model_of(top));
    // Following a model's links can add more models.
    for (std::size_t next = 0; next < joined_.size();) follow_links(*joined_[next++]);
    shorten_chains();
    for (Occurrence& each : assembly_.occurrences) each.child = assembly_.stands_for[each.child];
    for (const std::size_t root : joined_.front()->structure.roots) {
      assembly_.roots.push_back(assembly_.stands_for[root]);
    }
    put_in_order(assembly_);
    return std::move(assembly_);
  }

 private:
  /// A model that was read. Once it is joined, its parts and occurrences are the assembly's.
  struct Model {
    Source source;
    Structure structure;
    std::map<std::string, std::size_t, std::less<>> part_by_id;
    std::map<std::uint64_t, std::size_t> part_by_number;
    std::optional<std::size_t> first_part;
  };

  /// The model that a link leads to.
  struct Match {
    const FileLink* link = nullptr;
    std::size_t stub = 0;
    Model* model = nullptr;
    FolderFit fit = FolderFit::unknown;
    std::optional<std::size_t> part;  ///< The model's that has the stub's number or anchor.
    const Model* passed_over = nullptr;
    bool is_bound = false;
    std::string folder;  ///< In which the model was found this time.
  };

  Model& model_of(const Source& source) {
    const auto known = models_.find(source.key);
    if (known != models_.end()) return known->second;
    Model model{source, sources_.read(source)};
    const std::vector<Part>& parts = model.structure.parts;
    for (const std::size_t root : model.structure.roots)
      model.part_by_id.emplace(trim(parts[root].id), root);
    for (std::size_t part = 0; part < parts.size(); ++part) {
      model.part_by_id.emplace(trim(parts[part].id), part);
      model.part_by_number.emplace(parts[part].number, part);
    }
    return models_.emplace(source.key, std::move(model)).first->second;
  }

  /// Returns the place of the model's first part.
  std::size_t add(Model& model) {
    if (model.first_part) return *model.first_part;
    const std::size_t first = assembly_.parts.size();
    model.first_part = first;
    for (Part& part : model.structure.parts) {
      part.model = joined_.size();
      assembly_.stands_for.push_back(assembly_.parts.size());
      assembly_.parts.push_back(std::move(part));
    }
    for (Occurrence& occurrence : model.structure.occurrences) {
      occurrence.parent += first;
      occurrence.child += first;
      assembly_.occurrences.push_back(std::move(occurrence));
    }
    for (FileLink& link : model.structure.links) {
      if (link.part) *link.part += first;
      assembly_.links.push_back(link);
    }
    for (Problem& problem : model.structure.problems) {
      if (problem.part) *problem.part += first;
      problem.model = joined_.size();
      problem.message = fmt::format("{}: {}", model.source.label, problem.message);
      assembly_.problems.push_back(std::move(problem));
    }
    assembly_.sources.push_back(model.source);
    joined_.push_back(&model);
    return first;
  }

  std::optional<std::size_t> part_for(const Match& match, const Model& model) const {
    const std::string& anchor = match.link->anchor;
    const auto named = model.structure.anchors.find(anchor);
    const auto number =
        named != model.structure.anchors.end() ? named->second : parse_unsigned(anchor);
    if (const auto part = model.part_by_number.find(number.value_or(0));
        number && part != model.part_by_number.end())
      return part->second;
    const auto part = model.part_by_id.find(trim(assembly_.parts[match.stub].id));
    return part == model.part_by_id.end() ? std::nullopt : std::optional(part->second);
  }

  /// The newest at the very path; or else the one of best fit that has the part; or else the one of
  /// best fit. Nothing if the link is to the referrer's own file.
  std::optional<Match> match_of(const Model& referrer, const FileLink& link, std::size_t stub) {
    const auto bound = sources_.bound
                           ? sources_.bound(referrer.source, link, assembly_.parts[stub].number)
                           : std::nullopt;
    if (bound) return bound_match(referrer, link, stub, *bound);
    const std::vector<Source> candidates = sources_.candidates(referrer.source, link);
    std::multimap<std::pair<FolderFit, std::size_t>, const Source*, std::greater<>> by_fit;
    for (const Source& candidate : candidates) {
      const auto fit = folder_fit(referrer.source, link, candidate);
      if (candidate.key != referrer.source.key) {
        by_fit.emplace(fit, &candidate);
      } else if (folder_of(link).empty() || fit.first == FolderFit::is_the_one) {
        return std::nullopt;
      }
    }
    Match match{&link, stub};
    for (const auto& [fit, candidate] : by_fit) {
      Model& model = model_of(*candidate);
      const std::optional<std::size_t> part = part_for(match, model);
      if (part || (match.model == nullptr && fit.first != FolderFit::contradicts))
        match = {&link, stub, &model, fit.first, part, nullptr, false, candidate->folder};
      if (part || fit.first == FolderFit::is_the_one) break;
    }
    if (match.fit == FolderFit::is_the_one && folder_of(link).empty() &&
        match.model->source.key != candidates.front().key) {
      const Model& newest = model_of(candidates.front());
      if (part_for(match, newest)) match.passed_over = &newest;
    }
    return match;
  }

  std::optional<Match> bound_match(const Model& referrer, const FileLink& link, std::size_t stub,
                                   const std::vector<Source>& target) {
    Match match{.link = &link, .stub = stub, .fit = FolderFit::is_the_one, .is_bound = true};
    if (target.empty()) return match;
    if (target.front().key == referrer.source.key) return std::nullopt;
    match.model = &model_of(target.front());
    match.part = part_for(match, *match.model);
    return match;
  }

  bool is_stub(const FileLink& link, std::size_t part) const {
    const Part& stub = assembly_.parts[part];
    return stub.occurrences.empty() && (stub.body_count == 0 || link.is_definition);
  }

  void follow_links(const Model& referrer) {
    const std::int64_t key = referrer.source.key;
    std::vector<Match> matches;
    std::map<const Model*, std::set<std::string>> paths;
    for (const FileLink& link : referrer.structure.links) {
      if (!link.part || !is_stub(link, *link.part)) continue;
      const std::optional<Match> match = match_of(referrer, link, *link.part);
      if (!match) {
        assembly_.followed.push_back({key, *link.part, path_of(link), key});
        continue;
      }
      matches.push_back(*match);
      paths[match->model].insert(normal_folder(folder_of(link)));
    }
    std::set<std::size_t> settled;
    for (const Match& match : matches) {
      // Two paths lead to one model only if the files were the same, or one is missing.
      const bool is_contested = paths[match.model].size() > 1 && match.fit < FolderFit::ends_alike;
      if (match.model == nullptr || (is_contested && !match.part) ||
          (!match.part && match.model->structure.roots.empty()) ||
          !settled.insert(match.stub).second)
        continue;
      // Its own links start from the folder in which it is first found.
      if (!match.model->first_part && !match.is_bound) match.model->source.folder = match.folder;
      const bool lies_twice = !match.is_bound && match.folder != match.model->source.folder &&
                              !match.model->structure.links.empty();
      report_doubts(referrer, match, is_contested || lies_twice);
      define(match);
      assembly_.followed.push_back(
          {key, match.stub, path_of(*match.link), match.model->source.key});
    }
    for (const Match& match : matches) {
      // Other files are drawings, native files and such attachments.
      const bool is_model = match.link->is_definition || has_model_extension(match.link->file);
      if (!is_model || !settled.insert(match.stub).second) continue;
      report_missing(referrer, match);
      assembly_.followed.push_back({key, match.stub, path_of(*match.link)});
    }
  }

  /// A stub stands for the part that was found for it, or else for whatever the file is a model of.
  void define(const Match& match) {
    const std::size_t first = add(*match.model);
    const std::vector<std::size_t>& roots = match.model->structure.roots;
    if (match.part || roots.size() == 1) {
      assembly_.stands_for[match.stub] = first + (match.part ? *match.part : roots.front());
      return;
    }
    for (const std::size_t root : roots) {
      assembly_.occurrences.push_back({.instance = match.link->instance,
                                       .parent = match.stub,
                                       .child = first + root,
                                       .placement = space::Transform()});
    }
  }

  void report(const char* code, const Model& referrer, const Match& match, std::string_view what,
              Severity severity = Severity::warning) {
    assembly_.problems.push_back(
        {code, fmt::format("{} refers to '{}', {}", referrer.source.label, match.link->file, what),
         match.link->instance, match.stub, assembly_.parts[match.stub].model, severity});
  }

  void report_missing(const Model& referrer, const Match& match) {
    Part& stub = assembly_.parts[match.stub];
    stub.missing_file = match.link->file.empty() ? "without a name" : match.link->file;
    const bool is_empty = match.model != nullptr && match.model->structure.roots.empty();
    const std::string absence = match.is_bound ? "is not among the sealed parts" : sources_.absence;
    report(codes::missing_file, referrer, match,
           fmt::format("which {}, so {} counts as one part", is_empty ? "holds no part" : absence,
                       stub.title()));
  }

  void report_doubts(const Model& referrer, const Match& match, bool is_contested) {
    const Part& stub = assembly_.parts[match.stub];
    const std::string& label = match.model->source.label;
    const bool names_a_part = stub.instance != part21::external || !match.link->anchor.empty();
    if (!match.part && names_a_part) {
      report(codes::doubtful_file, referrer, match,
             fmt::format("but {} has no part '{}', so all that it holds is taken for that part",
                         label, stub.id));
    } else if (is_contested) {
      report(codes::doubtful_file, referrer, match,
             fmt::format("which is taken to be {}, as is a file in another folder", label));
    } else if (match.passed_over != nullptr) {
      report(codes::doubtful_file, referrer, match,
             fmt::format("which is {}; the newer {} came from another folder", label,
                         match.passed_over->source.label),
             Severity::note);
    }
  }

  /// A stub may stand for another stub. Those that stand for each other end at one of them.
  void shorten_chains() {
    std::vector<std::size_t>& stands_for = assembly_.stands_for;
    std::vector<bool> is_walked(stands_for.size());
    for (std::size_t start = 0; start < stands_for.size(); ++start) {
      std::vector<std::size_t> chain;
      std::size_t part = start;
      for (; !is_walked[part]; part = stands_for[part]) {
        is_walked[part] = true;
        chain.push_back(part);
      }
      const bool is_ring = stands_for[part] != part && std::ranges::count(chain, part) != 0;
      if (is_ring) report_ring(part);
      const std::size_t end = is_ring ? part : stands_for[part];
      for (const std::size_t each : chain) stands_for[each] = end;
    }
  }

  void report_ring(std::size_t stub) {
    const Part& part = assembly_.parts[stub];
    assembly_.problems.push_back(
        {codes::missing_file,
         fmt::format("{} refers to files that refer back to it for {}, which counts as one part",
                     assembly_.sources[part.model].label, part.title()),
         part.instance, stub, part.model});
  }

  const Sources& sources_;
  Assembly assembly_;
  std::map<std::int64_t, Model> models_;  ///< By key.
  std::vector<const Model*> joined_;      ///< By Part::model.
};

std::string with_slashes(std::string path) {
  std::replace(path.begin(), path.end(), '\\', '/');
  return path;
}

}  // namespace

std::string file_name_of(const FileLink& link) {
  return link.file.substr(link.file.find_last_of("/\\") + 1);
}

std::string folder_of(const FileLink& link) {
  const std::string name = file_name_of(link);
  std::string path = with_slashes(link.file == name ? std::string(trim(link.location)) : link.file);
  if (path.starts_with("file://")) path.erase(0, std::string_view("file://").size());
  if (path == name || path.ends_with('/' + name)) path.resize(path.size() - name.size());
  return path.empty() || path.ends_with('/') ? path : path + '/';
}

std::string path_of(const FileLink& link) {
  return folder_of(link) + file_name_of(link);
}

Assembly join(const Source& top, const Sources& sources) {
  return Joiner(sources).join(top);
}

}  // namespace stepdb::structure
