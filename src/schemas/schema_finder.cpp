#include "schemas/schema_finder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "schemas/core_schema.hpp"
#include "schemas/schema_candidates.hpp"
#include "schemas/schema_library.hpp"
#include "schemas/section_schemas.hpp"

namespace stepdb::schemas {
namespace {

std::vector<SchemaName> wanted_by(std::span<const std::string> entries) {
  std::vector<SchemaName> wanted;
  for (const std::string& entry : entries) {
    // Some writers put several names in one string.
    for (const std::string_view written : split(entry, ',')) {
      const SchemaName name = parse_schema_name(written);
      if (name.name.empty()) continue;
      wanted.push_back(name);
      const std::string_view second = second_protocol_of(name);
      if (!second.empty()) wanted.push_back({name.name, second});
    }
  }
  // Exporters name AP203 edition 1 beside a later protocol for the sake of old readers.
  std::stable_partition(wanted.begin(), wanted.end(),
                        [](const SchemaName& name) { return name.protocol != "ap203e1"; });
  return wanted;
}

constexpr std::size_t most_section_schemas = 16;

/// A section's entry for its schema, or the header's for the same name if that tells the edition.
std::vector<SchemaName> wanted_by_section(const std::string& entry, const part21::Header& header) {
  const SchemaName own = parse_schema_name(entry);
  for (const SchemaName& named : wanted_by(header.schemas)) {
    if (named.name == own.name && own.edition == 0 && named.edition != 0) return {named};
  }
  return wanted_by({&entry, 1});
}

bool is_named_by(const std::vector<SchemaName>& wanted, const SchemaName& schema) {
  return std::any_of(wanted.begin(), wanted.end(), [&](const SchemaName& name) {
    return name.name == schema.name || (!name.protocol.empty() && name.protocol == schema.protocol);
  });
}

/// How a file's records and their parts fare under a schema, by name and number of values alone.
struct NameFit {
  std::uint64_t all = 0;
  std::uint64_t unknown = 0;
  std::uint64_t unknown_and_short = 0;
  std::uint64_t of_other_length = 0;

  std::uint64_t misfits() const { return unknown + of_other_length; }
};

std::size_t written_attribute_count(const express::Entity& entity) {
  std::size_t count = 0;
  for (const express::Entity* declarer : entity.lineage) {
    for (const express::Attribute* attribute : declarer->attributes) {
      if (attribute->kind == express::AttributeKind::explicit_ && attribute->original == attribute)
        ++count;
    }
  }
  return count;
}

NameFit fit_of_names(const part21::Survey& survey, const express::Schema& schema) {
  constexpr std::size_t longest_short_name = 6;
  NameFit fit;
  for (const auto& [name, count] : survey.entity_counts) {
    fit.all += count;
    const express::Entity* entity = schema.find_entity(name);
    const auto values = survey.value_counts.find(name);
    if (entity == nullptr) {
      fit.unknown += count;
      if (name.size() <= longest_short_name) fit.unknown_and_short += count;
    } else if (values != survey.value_counts.end() &&
               values->second != written_attribute_count(*entity)) {
      fit.of_other_length += count;
    }
  }
  return fit;
}

std::string how_to_get(const SchemaName& wanted) {
  const PublishedSchema* published = published_schema_for(wanted);
  if (published == nullptr)
    return "give the schema's EXPRESS file with the schema option, or 'stepdb schema add' it";
  return fmt::format(
      "'stepdb schema fetch {}' gets the schema, or give its file with the schema option",
      published->name);
}

std::string described(SchemaCandidate& candidate) {
  const int edition = candidate.edition();
  return fmt::format(
      "{} from {}", edition != 0 ? fmt::format("AP242 edition {}", edition) : candidate.name().name,
      candidate.origin());
}

/// The choosing for one file.
class SchemaChooser {
 public:
  SchemaChooser(const part21::Survey& survey, const std::string& file_name, express::Depth depth,
                std::vector<SchemaName> wanted)
      : survey_(survey), file_name_(file_name), depth_(depth), wanted_(std::move(wanted)) {}

  const std::vector<SchemaName>& wanted() const { return wanted_; }

  SchemaChoice forced(std::vector<SchemaCandidate>& in_file) {
    const auto named = std::find_if(
        in_file.begin(), in_file.end(),
        [&](const SchemaCandidate& each) { return is_named_by(wanted_, each.name()); });
    SchemaCandidate& chosen = named != in_file.end() ? *named : in_file.front();
    if (named == in_file.end() && !wanted_.empty()) {
      say(Severity::note, codes::schema_forced,
          fmt::format("the file names {}, and is read under {}", wanted_name(), described(chosen)));
    }
    return choice_of(chosen.compiled(depth_));
  }

  SchemaChoice among(std::vector<SchemaCandidate*> candidates) {
    const auto with_edition = std::find_if(
        wanted_.begin(), wanted_.end(), [](const SchemaName& name) { return name.edition != 0; });
    const int edition = with_edition != wanted_.end() ? with_edition->edition : 0;
    const auto is_other = [&](SchemaCandidate* each) { return each->edition() != edition; };
    const bool has_edition =
        edition != 0 && !std::all_of(candidates.begin(), candidates.end(), is_other);
    if (has_edition) std::erase_if(candidates, is_other);

    SchemaCandidate& chosen = best_fitting(candidates);
    if (has_edition) {
      say(Severity::note, codes::schema_chosen,
          fmt::format("using {}, which the file's object identifier names", described(chosen)));
    } else if (edition != 0) {
      say(Severity::warning, codes::other_edition,
          fmt::format("the file names AP242 edition {}, which is not at hand, so using {}; {}",
                      edition, described(chosen), how_to_get(*with_edition)));
    } else if (candidates.size() > 1) {
      say(Severity::note, codes::schema_chosen,
          fmt::format("using {}, the best fit of {}", described(chosen),
                      counted(candidates.size(), "schema")));
    } else if (chosen.edition() != 0 || chosen.name().name != wanted_.front().name) {
      say(Severity::note, codes::schema_chosen,
          fmt::format("using {} for {}", described(chosen), wanted_name()));
    }
    return choice_of(chosen.compiled(depth_));
  }

  SchemaChoice core(std::shared_ptr<const express::Schema> schema,
                    const std::string& searched_folder) {
    const NameFit fit = fit_of_names(survey_, *schema);
    const std::string hint = how_to_get(wanted_.empty() ? SchemaName{} : wanted_.front());
    const std::string lack = wanted_.empty() ? "the file names no schema"
                             : searched_folder.empty()
                                 ? fmt::format("{} is not at hand", wanted_name())
                                 : fmt::format("{} is not in {}", wanted_name(), searched_folder);
    if (2 * fit.unknown > fit.all && !has_short_names(fit)) {
      say(Severity::warning, codes::no_schema,
          fmt::format(
              "{}, and the built-in core does not cover this file, so its instances are "
              "kept without named attributes; {} ('stepdb rebind' maps a stored model anew)",
              lack, hint));
    } else if (!searched_folder.empty()) {
      say(Severity::warning, codes::no_schema, fmt::format("{}, so using the built-in core", lack));
    } else if (fit.unknown > 0 && !has_short_names(fit)) {
      say(Severity::note, codes::outside_core,
          fmt::format("the built-in core does not know all of this file's entities; {}", hint));
    }
    return choice_of(std::move(schema));
  }

 private:
  static bool has_short_names(const NameFit& fit) { return 2 * fit.unknown_and_short > fit.all; }

  /// Of equals, the first; so the oldest edition that has all that the file uses.
  SchemaCandidate& best_fitting(std::vector<SchemaCandidate*> candidates) {
    if (candidates.size() == 1) return *candidates.front();
    const auto rank = [](SchemaCandidate* each) {
      return std::pair(each->name().protocol == "ap203e1", each->edition());
    };
    std::stable_sort(
        candidates.begin(), candidates.end(),
        [&](SchemaCandidate* left, SchemaCandidate* right) { return rank(left) < rank(right); });
    SchemaCandidate* best = candidates.front();
    std::uint64_t fewest = UINT64_MAX;
    for (SchemaCandidate* candidate : candidates) {
      try {
        const NameFit fit =
            fit_of_names(survey_, *candidate->compiled(express::Depth::declarations));
        if (fit.misfits() < fewest) best = candidate;
        fewest = std::min(fewest, fit.misfits());
      } catch (const Error& error) {
        say(Severity::warning, codes::flawed_schema,
            fmt::format("passing over {}: {}", described(*candidate), error.what()));
      }
      if (fewest == 0) break;
    }
    return *best;
  }

  SchemaChoice choice_of(std::shared_ptr<const express::Schema> schema) {
    if (has_short_names(fit_of_names(survey_, *schema))) {
      say(Severity::warning, codes::short_names,
          "the file seems to use short entity names; give their table with the short-names option");
    }
    return {std::move(schema), std::move(notes_)};
  }

  std::string wanted_name() const { return to_upper(abbreviated(wanted_.front().name, 100)); }

  void say(Severity severity, const char* code, std::string message) {
    notes_.push_back({severity, {file_name_}, code, std::move(message)});
  }

  const part21::Survey& survey_;
  const std::string& file_name_;
  express::Depth depth_;
  std::vector<SchemaName> wanted_;
  std::vector<Diagnostic> notes_;
};

/// Each SCHEMA of the file at `path`.
std::vector<SchemaCandidate> candidates_in_file(const std::string& path) {
  const auto sources = std::make_shared<std::vector<express::Source>>(express::gather_file(path));
  const auto load = [sources] { return *sources; };
  std::vector<SchemaCandidate> candidates;
  for (const express::SchemaHeading& schema : express::headings_in(sources->front().bytes)) {
    candidates.emplace_back(schema.name, path, load);
  }
  // The compiler says best what is wrong with a file that has no schema.
  if (candidates.empty()) candidates.emplace_back("", path, load);
  return candidates;
}

bool is_folder(const std::string& path) {
  std::error_code missing;
  return std::filesystem::is_directory(path, missing);
}

}  // namespace

class SchemaFinder::State {
 public:
  explicit State(SchemaSearch search)
      : depth_(search.depth),
        folder_(is_folder(search.path) ? search.path : ""),
        given_(folder_),
        own_(std::move(search.library), std::move(search.kept)) {
    if (folder_.empty() && !search.path.empty()) forced_ = candidates_in_file(search.path);
  }

  SchemaChoice choose(const part21::Survey& survey, const std::string& file_name) {
    if (survey.objection) throw Error(*survey.objection);
    if (survey.section_schemas.size() > most_section_schemas) {
      throw Error(Failure::refused, codes::limit,
                  fmt::format("the DATA sections name more than the limit of {} schemas",
                              most_section_schemas),
                  {file_name});
    }
    for (const std::string& entry : survey.section_schemas) {
      const std::vector<SchemaName> wanted = wanted_by_section(entry, survey.header);
      if (!has_any(wanted)) continue;
      SchemaChoice choice = choose_for({survey, file_name, depth_, wanted});
      if (survey.section_schemas.size() > 1) add_other_sections(choice, survey, file_name);
      return choice;
    }
    return choose_for({survey, file_name, depth_, wanted_by(survey.header.schemas)});
  }

 private:
  bool has_any(const std::vector<SchemaName>& wanted) {
    if (forced_.empty()) return !given_.matching(wanted).empty() || !own_.matching(wanted).empty();
    return std::any_of(forced_.begin(), forced_.end(), [&](const SchemaCandidate& each) {
      return is_named_by(wanted, each.name());
    });
  }

  /// Widens the choice for one DATA section to the schemas of them all.
  void add_other_sections(SchemaChoice& choice, const part21::Survey& survey,
                          const std::string& file_name) {
    SectionSchemas all(*choice.schema);
    for (const std::string& entry : survey.section_schemas) {
      const std::vector<SchemaName> wanted = wanted_by_section(entry, survey.header);
      if (all.add(wanted.front(), *choice.schema)) continue;
      if (has_any(wanted)) {
        const SchemaChoice other = choose_for({survey, file_name, depth_, wanted});
        choice.notes.insert(choice.notes.end(), other.notes.begin(), other.notes.end());
        const auto is_added = [&](const SchemaName& name) { return all.add(name, *other.schema); };
        if (std::any_of(wanted.begin(), wanted.end(), is_added)) continue;
      }
      choice.notes.push_back(
          {Severity::warning,
           {file_name},
           codes::no_schema,
           fmt::format("{}, which a DATA section names, is not at hand, so that section is read "
                       "under {}",
                       to_upper(abbreviated(wanted.front().name, 100)), choice.schema->name())});
    }
    std::vector<express::Source> sources = all.sources();
    const std::string name = choice.schema->name();
    std::shared_ptr<const express::Schema>& known =
        for_sections_[name + express::digest_of(sources)];
    if (!known) {
      known = express::compile_or_throw(std::move(sources),
                                        {.depth = depth_, .main_schema = name, .is_new = true});
    }
    choice.schema = known;
    // Judged by one schema alone, the other sections' names can look like short ones.
    std::erase_if(choice.notes,
                  [](const Diagnostic& note) { return note.code == codes::short_names; });
  }

  SchemaChoice choose_for(SchemaChooser chooser) {
    if (!forced_.empty()) return chooser.forced(forced_);
    for (SchemaShelf* shelf : {&given_, &own_}) {
      std::vector<SchemaCandidate*> candidates = shelf->matching(chooser.wanted());
      if (!candidates.empty()) return chooser.among(std::move(candidates));
    }
    if (!core_) core_ = compile_core(depth_);
    return chooser.core(core_, folder_);
  }

  express::Depth depth_;
  std::string folder_;
  std::vector<SchemaCandidate> forced_;
  SchemaShelf given_;
  SchemaShelf own_;  ///< The library and the repository.
  std::shared_ptr<const express::Schema> core_;
  std::map<std::string, std::shared_ptr<const express::Schema>> for_sections_;
};

SchemaFinder::SchemaFinder(SchemaSearch search)
    : state_(std::make_unique<State>(std::move(search))) {}

SchemaFinder::~SchemaFinder() = default;

SchemaChoice SchemaFinder::choose(const part21::Survey& survey, const std::string& file_name) {
  return state_->choose(survey, file_name);
}

SchemaSearch usual_search(const std::string& path) {
  return {.path = path, .library = user_library_folder()};
}

}  // namespace stepdb::schemas
