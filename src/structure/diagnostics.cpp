// What an Assembly tells its user.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "structure/join.hpp"
#include "structure/order.hpp"

namespace stepdb::structure {
namespace {

constexpr std::size_t most_told_of_a_kind = 50;

Diagnostic cycle_error(const Assembly& assembly) {
  constexpr std::size_t most_shown = 12;
  std::string text = "an assembly contains itself: ";
  for (std::size_t i = 0; i < std::min(assembly.cycle.size(), most_shown); ++i) {
    text += assembly.parts[assembly.cycle[i]].title() + " > ";
  }
  if (assembly.cycle.size() > most_shown) text += "... > ";
  text += assembly.parts[assembly.cycle.front()].title();
  return {Severity::error, {}, codes::cyclic_assembly, text};
}

}  // namespace

std::vector<Diagnostic> Assembly::diagnostics(Concern concern) const {
  const std::vector<std::size_t> ranks = ranks_of(*this);
  std::vector<Diagnostic> told;
  std::map<std::string, std::size_t> counts;
  for (const Problem& problem : problems) {
    if (problem.part && ranks[stands_for[*problem.part]] == parts.size()) continue;
    if (concern == Concern::parts && problem.code == codes::unresolved_placement) continue;
    // The user needs the name of each file that is to be imported.
    if (problem.code == codes::missing_file || ++counts[problem.code] <= most_told_of_a_kind)
      told.push_back({problem.severity, {}, problem.code, problem.message});
  }
  for (const auto& [code, count] : counts) {
    if (count <= most_told_of_a_kind) continue;
    told.push_back({Severity::warning,
                    {},
                    code,
                    fmt::format("and {} more of this kind", count - most_told_of_a_kind)});
  }
  if (roots.empty())
    told.push_back({Severity::note, {}, codes::no_products, "the model has no STEP products"});
  if (!cycle.empty()) told.push_back(cycle_error(*this));
  return told;
}

void Assembly::require_no_cycle() const {
  if (cycle.empty()) return;
  const Diagnostic error = cycle_error(*this);
  throw Error(Failure::refused, error.code, error.message);
}

}  // namespace stepdb::structure
