#include "archive/seal/members.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "store/derived/structure_rows.hpp"

namespace stepdb::archive {
namespace {

/// By a model's id, its links that lead to a model, and that model's id.
using LinksByModel = std::map<std::int64_t, std::vector<std::pair<BoundPart, std::int64_t>>>;

std::vector<BoundPart> parts_reached_from(std::int64_t start, LinksByModel& links) {
  std::vector<BoundPart> parts;
  std::vector<std::int64_t> reached = {start};
  std::set<std::int64_t> seen = {start};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (const auto& [part, target] : links[reached[next]]) {
      parts.push_back(part);
      if (seen.insert(target).second) reached.push_back(target);
    }
  }
  return parts;
}

}  // namespace

std::vector<Member> members_of(const store::Assemblies& assemblies,
                               const structure::Assembly& assembly) {
  const StoredModel& top = assemblies.model_of(assembly.sources.front());
  LinksByModel links;
  for (const structure::FollowedLink& link : assembly.followed) {
    if (!link.target) continue;
    links[link.referrer].emplace_back(
        BoundPart{assemblies.model_of(link.referrer).sha256, assembly.parts[link.stub].number,
                  link.path, assemblies.model_of(*link.target).sha256},
        *link.target);
  }
  std::vector<Member> members;
  std::set<std::int64_t> seen = {top.id};
  // Each with the number of its links that have been followed.
  std::vector<std::pair<std::int64_t, std::size_t>> way_down = {{top.id, 0}};
  while (!way_down.empty()) {
    const std::int64_t model = way_down.back().first;
    const std::size_t next = way_down.back().second++;
    if (next == links[model].size()) {
      members.push_back({assemblies.model_of(model), parts_reached_from(model, links)});
      way_down.pop_back();
    } else if (const std::int64_t target = links[model][next].second; seen.insert(target).second) {
      way_down.emplace_back(target, 0);
    }
  }
  return members;
}

std::vector<Finding> missing_file_findings(store::Assemblies& assemblies, const StoredModel& model,
                                           const std::vector<BoundPart>& parts) {
  const structure::Assembly assembly = assemblies.of(model, &parts);
  std::vector<Finding> findings;
  for (const structure::FollowedLink& link : assembly.followed) {
    if (link.target) continue;
    const structure::Part& stub = assembly.parts[link.stub];
    findings.push_back(
        {.rule = codes::missing_file,
         .kind = FindingKind::entity,
         .instance = link.referrer == model.id ? std::optional(stub.number) : std::nullopt,
         .message = fmt::format("{} refers to '{}', which is missing",
                                assemblies.model_of(link.referrer).source_name, link.path),
         .part = stub.title()});
  }
  return findings;
}

std::vector<structure::FileLink> unbound_links(store::Connection& repository,
                                               const StoredModel& model,
                                               const std::vector<BoundPart>& parts) {
  std::set<std::string> bound;
  for (const BoundPart& part : parts) {
    if (part.referrer_sha256 == model.sha256) bound.insert(part.reference);
  }
  std::vector<structure::FileLink> links = store::load_structure(repository, model).links;
  std::erase_if(links, [&](const structure::FileLink& link) {
    return file_name_of(link).empty() || bound.contains(path_of(link));
  });
  return links;
}

}  // namespace stepdb::archive
