#include "product/where_used.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "base/text.hpp"
#include "store/derived/assemblies.hpp"
#include "store/snapshot.hpp"
#include "structure/bill.hpp"
#include "structure/order.hpp"

namespace stepdb::product {
namespace {

using structure::Assembly;

/// How an assembly holds a part.
struct Holding {
  double quantity = 0;
  std::size_t level = 0;
};

class UserFinder {
 public:
  explicit UserFinder(const Assembly& assembly)
      : assembly_(assembly), ranks_(ranks_of(assembly)), uses_(assembly.parts.size()) {
    for (const structure::Occurrence& each : assembly.occurrences) {
      if (ranks_[each.parent] < ranks_.size()) uses_[each.child].push_back(&each);
    }
  }

  /// Adds a line for each of the first model's own assemblies that holds any of these copies.
  void add_lines(const std::set<std::size_t>& copies, std::vector<WhereUsed::Line>& lines) const {
    // Breadth first, so the nearest come first.
    std::vector<std::size_t> nearest_first(copies.begin(), copies.end());
    std::map<std::size_t, Holding> holdings;
    for (const std::size_t copy : copies) holdings[copy] = {1, 0};
    for (std::size_t next = 0; next < nearest_first.size(); ++next) {
      const std::size_t level = holdings[nearest_first[next]].level + 1;
      for (const structure::Occurrence* use : uses_[nearest_first[next]]) {
        const auto [holder, is_new] = holdings.try_emplace(use->parent, Holding{0, level});
        if (is_new) nearest_first.push_back(use->parent);
        if (closes_a_cycle(*use, ranks_))
          holder->second.quantity = std::numeric_limits<double>::quiet_NaN();
      }
    }
    add_up(nearest_first, holdings);

    const structure::Part& part = assembly_.parts[*copies.begin()];
    for (const std::size_t index : nearest_first) {
      const structure::Part& user = assembly_.parts[index];
      if (user.model != 0 || copies.contains(index)) continue;
      lines.push_back({assembly_.sources.front().label, user.id, user.name, user.version,
                       structure::known_quantity(holdings[index].quantity), holdings[index].level,
                       part.id, part.version, assembly_.sources[part.model].label, part.number});
    }
  }

 private:
  void add_up(std::vector<std::size_t> parts, std::map<std::size_t, Holding>& holdings) const {
    std::sort(parts.begin(), parts.end(),
              [&](std::size_t left, std::size_t right) { return ranks_[left] > ranks_[right]; });
    for (const std::size_t part : parts) {
      for (const structure::Occurrence* use : uses_[part]) {
        holdings[use->parent].quantity += holdings[part].quantity * use->quantity;
      }
    }
  }

  const Assembly& assembly_;
  std::vector<std::size_t> ranks_;
  std::vector<std::vector<const structure::Occurrence*>> uses_;  ///< By child.
};

/// The parts that have a number or a name, or stand for a stub that has, with the copies together.
std::vector<std::set<std::size_t>> kinds_called(const Assembly& assembly, std::string_view name) {
  std::vector<std::set<std::size_t>> kinds;
  std::map<structure::Kind, std::size_t> places;
  for (std::size_t part = 0; part < assembly.parts.size(); ++part) {
    if (!assembly.parts[part].is_called(name)) continue;
    const std::size_t found = assembly.stands_for[part];
    const auto [place, is_new] = places.try_emplace(kind_of(assembly.parts[found]), kinds.size());
    if (is_new) kinds.emplace_back();
    kinds[place->second].insert(found);
  }
  return kinds;
}

}  // namespace

WhereUsed where_used(store::Connection& repository, const std::string& part) {
  const store::Snapshot one_state(repository);
  store::Assemblies assemblies(repository);
  WhereUsed answer;
  std::set<std::string> known_names;
  std::set<std::string> told;
  bool is_known = false;
  for (const StoredModel& model : repository.models()) {
    const Assembly assembly = assemblies.of(model);
    for (const structure::Part& each : assembly.parts) known_names.insert({each.id, each.name});
    const UserFinder finder(assembly);
    for (const std::set<std::size_t>& copies : kinds_called(assembly, part)) {
      is_known = true;
      finder.add_lines(copies, answer.lines);
    }
    // Whatever hides a model's components may hide a use.
    for (Diagnostic& each : assembly.diagnostics(Assembly::Concern::parts)) {
      const bool hides_parts =
          each.severity != Severity::note && each.code != codes::unresolved_shape;
      if (each.code == codes::cyclic_assembly) each.message.insert(0, model.label() + ": ");
      each.severity = Severity::warning;
      if (hides_parts && told.insert(each.message).second) answer.warnings.push_back(each);
    }
  }
  if (!is_known) {
    throw Error(Failure::usage, codes::unknown_part,
                fmt::format("no model has a part with the number or name '{}'{}", part,
                            did_you_mean(part, {known_names.begin(), known_names.end()})));
  }
  return answer;
}

}  // namespace stepdb::product
