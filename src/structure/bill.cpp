#include "structure/bill.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <span>

#include "base/text.hpp"
#include "structure/order.hpp"

namespace stepdb::structure {
namespace {

/// By part, how many the roots hold.
std::vector<double> totals_of(const Structure& structure) {
  const std::vector<std::size_t> ranks = ranks_of(structure);
  std::vector<double> totals(structure.parts.size());
  for (const std::size_t root : structure.roots) totals[root] += 1;
  for (const Occurrence& each : structure.occurrences) {
    if (ranks[each.parent] < ranks.size() && closes_a_cycle(each, ranks))
      totals[each.child] = std::numeric_limits<double>::quiet_NaN();
  }
  for (const std::size_t part : structure.top_down) {
    for (const std::size_t use : structure.parts[part].occurrences) {
      const Occurrence& each = structure.occurrences[use];
      totals[each.child] += totals[part] * each.quantity;
    }
  }
  return totals;
}

/// A line, with all that may tell it from its namesakes.
struct Entry {
  BillLine line;
  std::set<std::string> parents;
  std::string occurrence;   ///< The first one's name.
  bool is_assembly = true;  ///< Each of its copies.
};

std::string parents_text(const std::set<std::string>& parents) {
  constexpr std::size_t most_named = 3;
  if (parents.empty()) return "at the top";
  std::vector<std::string> named;
  for (auto each = parents.begin(); each != parents.end() && named.size() < most_named; ++each) {
    named.push_back(*each);
  }
  const std::string text = "in " + stepdb::join(named, ", ");
  return parents.size() == named.size()
             ? text
             : fmt::format("{} and {} more", text, parents.size() - named.size());
}

/// Adds to the notes of namesakes, one thing after another, until they differ.
void tell_apart(std::span<Entry> namesakes, const Structure& structure) {
  const auto add_where_alike = [&](const auto& text_of) {
    std::map<std::string, std::size_t> counts;
    for (const Entry& entry : namesakes) ++counts[entry.line.note];
    for (Entry& entry : namesakes) {
      std::string& note = entry.line.note;
      if (counts[note] == 1) continue;
      if (const std::string text = text_of(entry); !text.empty())
        note += note.empty() ? text : ", " + text;
    }
  };
  add_where_alike([](const Entry& entry) { return parents_text(entry.parents); });
  add_where_alike([](const Entry& entry) {
    return entry.occurrence.empty() ? "" : fmt::format("as '{}'", entry.occurrence);
  });
  add_where_alike([&](const Entry& entry) {
    return fmt::format("#{}", structure.parts[entry.line.part].number);
  });
}

}  // namespace

std::vector<BillLine> bill_of(const Structure& structure) {
  const std::vector<double> totals = totals_of(structure);
  std::vector<std::size_t> listed = structure.top_down;
  std::erase_if(listed, [&](std::size_t part) {
    return !structure.parts[part].occurrences.empty() && structure.parts[part].body_count == 0;
  });
  const auto identity = [&](std::size_t index) {
    const Part& part = structure.parts[index];
    return std::tie(part.id, part.name, part.version);
  };
  std::sort(listed.begin(), listed.end(), [&](std::size_t left, std::size_t right) {
    return std::pair(identity(left), left) < std::pair(identity(right), right);
  });

  std::vector<Entry> entries;
  std::map<Kind, std::size_t> entry_by_kind;
  std::vector<std::optional<std::size_t>> entry_by_part(structure.parts.size());
  for (const std::size_t index : listed) {
    const Part& part = structure.parts[index];
    const auto [known, is_new] = entry_by_kind.try_emplace(kind_of(part), entries.size());
    if (is_new) entries.push_back({{index}});
    entry_by_part[index] = known->second;
    entries[known->second].line.quantity += totals[index];
    entries[known->second].is_assembly &= !part.occurrences.empty();
  }
  for (const std::size_t parent : structure.top_down) {
    for (const std::size_t use : structure.parts[parent].occurrences) {
      const Occurrence& occurrence = structure.occurrences[use];
      const std::optional<std::size_t> place = entry_by_part[occurrence.child];
      if (!place) continue;
      Entry& entry = entries[*place];
      entry.parents.insert(structure.parts[parent].title());
      if (entry.occurrence.empty()) entry.occurrence = trim(occurrence.name);
      if (entry.occurrence.empty()) entry.occurrence = trim(occurrence.id);
    }
  }

  std::vector<BillLine> lines;
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last = std::find_if(first, entries.end(), [&](const Entry& entry) {
      return identity(entry.line.part) != identity(first->line.part);
    });
    std::stable_sort(first, last, [](const Entry& left, const Entry& right) {
      return known_quantity(left.line.quantity) < known_quantity(right.line.quantity);
    });
    tell_apart({first, last}, structure);
    for (; first != last; ++first) {
      std::string& note = first->line.note;
      if (first->is_assembly)
        note.insert(0, note.empty() ? "the assembly's own shape" : "the assembly's own shape, ");
      lines.push_back(std::move(first->line));
    }
  }
  return lines;
}

}  // namespace stepdb::structure
