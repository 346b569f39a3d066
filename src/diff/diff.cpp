#include "diff/diff.hpp"

#include "diff/comparer.hpp"
#include "diff/matching/matching.hpp"
#include "diff/matching/rematch.hpp"

namespace stepdb::diff {

Differences compare_models(const mapping::Population& before, const mapping::Population& after,
                           double tolerance, const Progress& progress) {
  const auto reach_step = [&](std::uint64_t step) {
    if (progress) progress("comparing", step, 3);
  };
  reach_step(0);
  const Models models(before, after, tolerance);
  const ContentGraph graph(models);
  reach_step(1);
  Partners partners = diff::match_instances(models, graph);
  reach_step(2);
  const std::vector<bool> may_differ = improve_matching(models, graph, partners);

  std::vector<Difference> changes;
  Comparer comparer(models, partners);
  for (Node node = 0; node < models.size(); ++node) {
    const mapping::Instance* instance = &models.instance(node);
    if (partners[node] == no_node) {
      changes.push_back(models.is_old(node) ? Difference{ChangeKind::removed, instance, nullptr, {}}
                                            : Difference{ChangeKind::added, nullptr, instance, {}});
    } else if (models.is_old(node) && may_differ[node]) {
      std::vector<AttributeDifference> attributes = comparer.differences(node);
      if (attributes.empty()) continue;
      changes.push_back(
          {ChangeKind::changed, instance, &models.instance(partners[node]), std::move(attributes)});
    }
  }
  const auto old_count = static_cast<Node>(before.instances.size());
  partners.resize(old_count);
  for (Node& partner : partners)
    partner = partner == no_node ? part21::dangling : partner - old_count;
  return {std::move(changes), std::move(partners)};
}

std::map<std::string, ChangeCounts> sum_by_entity(const std::vector<Difference>& changes) {
  std::map<std::string, ChangeCounts> sums;
  for (const Difference& change : changes) {
    ChangeCounts& counts = sums[change.type_name()];
    counts.added += change.kind == ChangeKind::added ? 1 : 0;
    counts.removed += change.kind == ChangeKind::removed ? 1 : 0;
    counts.changed += change.kind == ChangeKind::changed ? 1 : 0;
    for (const AttributeDifference& attribute : change.attributes)
      ++counts.attributes[attribute.name];
  }
  return sums;
}

}  // namespace stepdb::diff

namespace stepdb {

std::string_view name_of(ChangeKind kind) {
  if (kind == ChangeKind::added) return "added";
  return kind == ChangeKind::removed ? "removed" : "changed";
}

}  // namespace stepdb
