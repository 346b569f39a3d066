#include "product/export/export_part.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "base/text.hpp"
#include "part21/data_sections.hpp"
#include "part21/links.hpp"
#include "product/export/merger.hpp"
#include "product/export/stub_shapes.hpp"
#include "store/derived/assemblies.hpp"
#include "store/errors.hpp"
#include "store/reading/export.hpp"
#include "store/reading/load.hpp"
#include "store/snapshot.hpp"
#include "store/sources/envelopes.hpp"
#include "structure/bill.hpp"
#include "structure/order.hpp"

namespace stepdb::product {
namespace {

using structure::Assembly;

Error ambiguous_part(const Assembly& assembly, const std::set<std::size_t>& parts,
                     const std::string& name) {
  constexpr std::size_t most_named = 8;
  std::vector<std::string> choices;
  for (auto part = parts.begin(); part != parts.end() && choices.size() < most_named; ++part) {
    choices.push_back(fmt::format("#{} of {}", assembly.parts[*part].number,
                                  assembly.sources[assembly.parts[*part].model].label));
  }
  if (parts.size() > most_named) choices.emplace_back("...");
  return {Failure::usage, codes::unknown_part,
          fmt::format("{} different parts are called '{}'; name one by its instance: {}",
                      parts.size(), name, join(choices, ", "))};
}

/// A part's number comes before another's name, and both before an instance's number.
std::size_t find_part(const Assembly& assembly, const std::string& name) {
  const auto number = parse_unsigned(name.starts_with('#') ? name.substr(1) : name);
  const std::array<std::function<bool(const structure::Part&)>, 3> tests = {
      [&](const auto& part) { return part.is_called(name) && trim(part.id) == trim(name); },
      [&](const auto& part) { return part.is_called(name); },
      [&](const auto& part) { return part.model == 0 && part.number == number; }};
  const std::vector<std::size_t> ranks = ranks_of(assembly);
  for (const auto& test : tests) {
    std::set<std::size_t> found;
    std::set<structure::Kind> leaves;
    for (std::size_t each = 0; each < assembly.parts.size(); ++each) {
      const std::size_t meant = assembly.stands_for[each];
      const structure::Part& part = assembly.parts[meant];
      const bool is_in_model = assembly.parts[each].model == 0 || ranks[meant] < ranks.size();
      if (is_in_model && test(assembly.parts[each]) &&
          (!part.occurrences.empty() || leaves.insert(kind_of(part)).second))
        found.insert(meant);
    }
    if (found.size() > 1) throw ambiguous_part(assembly, found, name);
    if (!found.empty()) return *found.begin();
  }
  std::vector<std::string> names;
  for (const structure::Part& part : assembly.parts)
    names.insert(names.end(), {part.id, part.name});
  throw Error(Failure::usage, codes::unknown_part,
              fmt::format("{} has no part '{}'{}", assembly.sources.front().label, name,
                          did_you_mean(name, names)));
}

/// Gathers a part and its components from the models that define them, a piece for each model.
class Gatherer {
 public:
  Gatherer(store::Connection& repository, const StoredModel& model, const Progress& progress)
      : repository_(repository),
        progress_(progress),
        assemblies_(repository),
        assembly_(assemblies_.of(model)) {}

  std::vector<Diagnostic> write(const std::string& name, const ByteSink& sink) {
    const std::size_t top = find_part(assembly_, name);
    for (std::vector<std::size_t> pending = {top}; !pending.empty();) {
      const std::size_t part = pending.back();
      pending.pop_back();
      keep(part, pending);
    }
    for (std::size_t i = 0; i < pieces_.size(); ++i) {
      pieces_[i].excerpt = excerpt_of(pieces_[i].population, plans_[i].structure, plans_[i].fates);
    }
    for (std::size_t i = 0; i < pieces_.size(); ++i) replace_stubs(i);
    replace_stub_shapes(pieces_);

    std::vector<part21::Index> indexes;
    for (part21::Index index = 0; index < pieces_.front().excerpt.has.size(); ++index) {
      if (pieces_.front().excerpt.has[index]) indexes.push_back(index);
    }
    std::vector<Diagnostic> warnings = warnings_on_kept();
    write_pieces(pieces_, store::envelope_for(repository_, model_of(top), indexes, warnings), sink);
    return warnings;
  }

 private:
  /// What is to be taken of one model.
  struct Plan {
    structure::Structure structure;
    std::size_t first_part = 0;  ///< Where the assembly has the structure's.
    std::vector<Fate> fates;
  };

  const StoredModel& model_of(std::size_t part) const {
    return assemblies_.model_of(assembly_.sources[assembly_.parts[part].model]);
  }

  std::size_t piece_of(std::size_t part) {
    const std::size_t model = assembly_.parts[part].model;
    const auto [known, is_new] = piece_by_model_.try_emplace(model, pieces_.size());
    if (!is_new) return known->second;
    pieces_.push_back({store::load_population(repository_, model_of(part),
                                              express::Depth::declarations, progress_)});
    const auto& parts = assembly_.parts;
    const auto first = std::ranges::lower_bound(parts, model, {}, &structure::Part::model);
    const auto count = static_cast<std::size_t>(
        std::ranges::upper_bound(parts, model, {}, &structure::Part::model) - first);
    plans_.push_back({structure::structure_of(pieces_.back().population),
                      static_cast<std::size_t>(first - parts.begin()),
                      std::vector(count, Fate::left_out)});
    if (plans_.back().structure.parts.size() != count)
      throw store::damage("the stored structure of " + model_of(part).label() + " is not its own");
    return known->second;
  }

  const std::vector<std::string>& schemas_of(std::size_t part) {
    const auto [known, is_new] = schemas_.try_emplace(assembly_.parts[part].model);
    if (is_new) {
      for (const std::string& entry : store::load_header(repository_, model_of(part)).schemas)
        known->second.push_back(part21::schema_name_in(entry));
    }
    return known->second;
  }

  /// One file has one schema, and a stub with a shape of its own would have it twice.
  bool can_replace(std::size_t stub) {
    const std::size_t part = assembly_.stands_for[stub];
    return part != stub && assembly_.parts[stub].body_count == 0 &&
           assembly_.parts[part].instance != part21::external &&
           schemas_of(stub) == schemas_of(part);
  }

  void keep(std::size_t part, std::vector<std::size_t>& pending) {
    const std::size_t piece = piece_of(part);
    Plan& plan = plans_[piece];
    if (std::exchange(plan.fates[part - plan.first_part], Fate::kept) == Fate::kept) return;
    kept_.insert(part);
    for (const std::size_t use : plan.structure.parts[part - plan.first_part].occurrences) {
      const std::size_t child = plan.structure.occurrences[use].child;
      if (can_replace(plan.first_part + child)) {
        plan.fates[child] = Fate::replaced;
        pending.push_back(assembly_.stands_for[plan.first_part + child]);
      } else {
        pending.push_back(plan.first_part + child);
      }
    }
  }

  void replace_stubs(std::size_t piece) {
    const Plan& plan = plans_[piece];
    std::map<std::string, std::size_t> piece_by_file;
    std::map<std::pair<std::string, std::string>, PieceInstance> part_by_address;
    for (const structure::FileLink& link : plan.structure.links) {
      if (!link.part || plan.fates[*link.part] != Fate::replaced) continue;
      const structure::Part& stub = plan.structure.parts[*link.part];
      const std::size_t found = assembly_.stands_for[plan.first_part + *link.part];
      const std::size_t other = piece_of(found);
      const structure::Part& part = plans_[other].structure.parts[found - plans_[other].first_part];
      piece_by_file[link.file] = other;
      part_by_address[{link.file, link.anchor}] = {other, part.instance};
      const bool is_first =
          pieces_[piece]
              .replacements.try_emplace(stub.number, PieceInstance{other, part.instance})
              .second;
      if (is_first && !stub.representations.empty() && !part.representations.empty())
        pieces_[piece].ties.push_back(
            {stub.representations.front(), {other, part.representations.front()}});
    }
    // The REFERENCE section may name a part twice, and its representation and placements too.
    for (const auto& entry : part21::references_in(pieces_[piece].population.envelope)) {
      const part21::Address address = part21::split_address(entry.address);
      const auto part = part_by_address.find({address.file, address.anchor});
      const auto other = piece_by_file.find(address.file);
      if (part != part_by_address.end()) {
        pieces_[piece].replacements.emplace(entry.number, part->second);
      } else if (other != piece_by_file.end()) {
        if (const auto instance = anchored(other->second, address.anchor))
          pieces_[piece].replacements.emplace(entry.number, *instance);
      }
    }
  }

  std::optional<PieceInstance> anchored(std::size_t piece, const std::string& anchor) const {
    const auto number = plans_[piece].structure.anchors.find(anchor);
    if (number == plans_[piece].structure.anchors.end()) return std::nullopt;
    const part21::Index index = pieces_[piece].population.numbers.find(number->second);
    if (index >= part21::external || !pieces_[piece].excerpt.has[index]) return std::nullopt;
    return PieceInstance{piece, index};
  }

  std::vector<Diagnostic> warnings_on_kept() const {
    std::vector<Diagnostic> warnings;
    for (const structure::Problem& problem : assembly_.problems) {
      if (problem.part && kept_.contains(assembly_.stands_for[*problem.part]))
        warnings.push_back({problem.severity, {}, problem.code, problem.message});
    }
    for (const Plan& plan : plans_) {
      const StoredModel& model = model_of(plan.first_part);
      if (model.unknown_instances == 0) continue;
      warnings.push_back(
          {Severity::warning,
           {},
           codes::unknown_entities,
           fmt::format("{} has {} of entities that its schema lacks, so the export may lack some "
                       "of what describes the part",
                       model.label(), counted(model.unknown_instances, "instance"))});
    }
    for (const std::size_t index : kept_) {
      const structure::Part& part = assembly_.parts[index];
      const Plan& plan = plans_[piece_by_model_.at(part.model)];
      const bool is_elsewhere =
          assembly_.stands_for[index] != index ||
          part.occurrences.size() >
              plan.structure.parts[index - plan.first_part].occurrences.size();
      if (!is_elsewhere) continue;
      warnings.push_back({Severity::warning,
                          {},
                          codes::missing_file,
                          fmt::format("the file that defines {} cannot be merged with {}, so the "
                                      "export only refers to it",
                                      part.title(), model_of(index).label())});
    }
    return warnings;
  }

  store::Connection& repository_;
  const Progress& progress_;
  store::Assemblies assemblies_;
  const Assembly assembly_;
  std::set<std::size_t> kept_;
  std::deque<Piece> pieces_;
  std::vector<Plan> plans_;  ///< By piece.
  // These two are by Part::model.
  std::map<std::size_t, std::size_t> piece_by_model_;
  std::map<std::size_t, std::vector<std::string>> schemas_;
};

}  // namespace

std::vector<Diagnostic> export_part(store::Connection& repository, const StoredModel& model,
                                    const std::string& part, const ByteSink& sink,
                                    const Progress& progress) {
  const store::Snapshot one_state(repository, model);
  return Gatherer(repository, model, progress).write(part, sink);
}

}  // namespace stepdb::product
