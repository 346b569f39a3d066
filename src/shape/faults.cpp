#include "shape/faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/text.hpp"
#include "shape/criteria.hpp"

namespace stepdb::shape {
namespace {

constexpr std::size_t most_findings_of_a_rule = 20;

}  // namespace

void Faults::add(const char* rule, Severity severity, Number instance, std::string message) {
  findings_.push_back(
      {rule, FindingKind::shape, instance, 0, std::move(message), Outcome::violated, severity});
}

void Faults::add_unchecked(Number instance, const std::string& what, const std::string& reason) {
  add(criteria::unchecked, Severity::error, instance,
      fmt::format("{} was not checked: {}", what, reason));
  findings_.back().outcome = Outcome::not_evaluated;
}

const Finding* Faults::first_error() const {
  const auto found = std::find_if(findings_.begin(), findings_.end(), [](const Finding& finding) {
    return finding.severity == Severity::error;
  });
  return found == findings_.end() ? nullptr : &*found;
}

std::vector<Finding> Faults::take() {
  struct Group {
    std::size_t count = 0;
    std::size_t last_kept = 0;
  };
  std::map<std::pair<std::string, Severity>, Group> groups;
  std::vector<Finding> kept;
  for (Finding& finding : findings_) {
    Group& group = groups[{finding.rule, finding.severity}];
    if (++group.count > most_findings_of_a_rule) continue;
    group.last_kept = kept.size();
    kept.push_back(std::move(finding));
  }
  for (const auto& [key, group] : groups) {
    if (group.count <= most_findings_of_a_rule) continue;
    kept[group.last_kept].message +=
        fmt::format("; the same body has {} more like this", group.count - most_findings_of_a_rule);
  }
  findings_.clear();
  return kept;
}

Severity severity_of_gap(double gap, double diagonal) {
  return gap < largest_harmless_gap * diagonal ? Severity::warning : Severity::error;
}

std::string numbers_text(const std::set<Number>& numbers) {
  constexpr std::size_t most = 6;
  std::vector<std::string> texts;
  for (auto each = numbers.begin(); each != numbers.end() && texts.size() < most; ++each) {
    texts.push_back(fmt::format("#{}", *each));
  }
  if (numbers.size() <= most) return join(texts, ", ");
  return fmt::format("{} and {} more", join(texts, ", "), numbers.size() - most);
}

std::string length_text(const Body& body, double length) {
  return fmt::format("{:.3g} {}", length, body.has_length_unit ? "mm" : "(no unit)");
}

std::string vertex_text(const Body& body, Place vertex) {
  const auto& [number, point_number, point] = body.vertices[vertex];
  if (point_number == 0) return fmt::format("({:.6g}, {:.6g}, {:.6g})", point.x, point.y, point.z);
  if (number == point_number) return fmt::format("point #{}", number);
  return fmt::format("vertex #{} (point #{})", number, point_number);
}

std::string edge_text(const Body& body, Place edge) {
  const Edge& found = body.edges[edge];
  if (found.number != 0) return fmt::format("edge #{}", found.number);
  return fmt::format("the side from {} to {}", vertex_text(body, found.start),
                     vertex_text(body, found.end));
}

}  // namespace stepdb::shape
