#include "graph/answers.hpp"

#include <algorithm>

#include "graph/path.hpp"

namespace stepdb::graph {
namespace {

using ReachedVisitor = std::function<void(const ReachedInstance&)>;

NamedInstance named(const mapping::Instance& instance) {
  return {instance.number, instance.type->name};
}

/// It reads the values, since a dangling reference has no edge.
void visit_uses(store::InstanceReader& reader, Index source, const RoleFilter& roles,
                const ReachedVisitor& visit) {
  const mapping::Instance user = reader.read(source);
  for (std::size_t slot = 0; slot < user.values().size(); ++slot) {
    if (!roles.admits(*user.type, slot)) continue;
    part21::for_each_reference(user.values()[slot], [&](const part21::Value& reference) {
      NamedInstance used = {reference.number(), ""};
      if (reference.is_resolved()) used.type = reader.identify(reference.target()).type->name;
      visit({std::move(used), role_name(*user.type, slot), 1, user.number});
    });
  }
}

void visit_users(store::InstanceReader& reader, Index target, const RoleFilter& roles,
                 const ReachedVisitor& visit) {
  const std::uint64_t used = reader.identify(target).number;
  for (const Edge& reference : references_at(reader, target, Direction::users, roles)) {
    const mapping::Instance user = reader.identify(reference.from);
    visit({named(user), role_name(*user.type, reference.slot), 1, used});
  }
}

void visit_closure(store::InstanceReader& reader, Index start, Direction direction,
                   const RoleFilter& roles, const ReachedVisitor& visit) {
  const bool is_forward = direction == Direction::uses;
  for (const Arrival& arrival : closure(reader, start, direction, roles)) {
    const mapping::Instance user = reader.identify(arrival.reference.from);
    const mapping::Instance used = reader.identify(arrival.reference.to);
    visit({named(is_forward ? used : user), role_name(*user.type, arrival.reference.slot),
           arrival.depth, (is_forward ? user : used).number});
  }
}

ChainStep step_along(const Skeleton& skeleton, const Edge& reference, Direction direction) {
  return {named(skeleton.instances[far_end(reference, direction)]),
          role_name(skeleton.type_of(reference.from), reference.slot), direction};
}

NamedCycle named(const Skeleton& skeleton, const Cycle& cycle) {
  NamedCycle result = {cycle.kind, {named(skeleton.instances[cycle.instances.front()]), {}}, {}};
  for (std::size_t place = 0; place < cycle.instances.size(); ++place) {
    const Edge& reference = cycle.references[place];
    const bool is_forward = reference.from == cycle.instances[place];
    result.chain.steps.push_back(
        step_along(skeleton, reference, is_forward ? Direction::uses : Direction::users));
  }
  for (const Index instance : cycle.entangled) {
    result.entangled.push_back(skeleton.instances[instance].number);
  }
  return result;
}

}  // namespace

void follow_references(store::InstanceReader& reader, Index start,
                       const ReferencesQuestion& question, const ReachedVisitor& visit) {
  const RoleFilter roles(reader.schema(), question.roles);
  if (question.is_transitive) {
    visit_closure(reader, start, question.direction, roles, visit);
  } else if (question.direction == Direction::uses) {
    visit_uses(reader, start, roles, visit);
  } else {
    visit_users(reader, start, roles, visit);
  }
}

std::optional<Chain> path_between(store::InstanceReader& reader, Index start, Index end,
                                  const PathQuestion& question) {
  PathOptions options = {.is_directed = question.is_directed};
  for (const std::string& name : question.avoided) {
    options.avoided.push_back(&require_entity(reader.schema(), name));
  }

  const Skeleton skeleton = skeleton_of(reader);
  const std::optional<std::vector<PathStep>> path = shortest_path(skeleton, start, end, options);
  if (!path) return std::nullopt;
  Chain chain = {named(skeleton.instances[start]), {}};
  for (const PathStep& step : *path) {
    chain.steps.push_back(step_along(skeleton, step.reference, step.direction));
  }
  return chain;
}

CyclesAnswer cycles_of(store::InstanceReader& reader, const CyclesQuestion& question) {
  std::vector<Relation> relations = guarded_relations(reader.schema());
  for (const std::string& text : question.relations) {
    relations.push_back(parse_relation(reader.schema(), text));
  }

  const Skeleton skeleton = skeleton_of(reader);
  CyclesAnswer answer;
  for (const Cycle& cycle : find_cycles(reader.schema(), skeleton, relations)) {
    const bool is_fault = cycle.kind != CycleKind::intended;
    answer.has_faults = answer.has_faults || is_fault;
    if (is_fault || question.lists_intended) {
      answer.cycles.push_back(named(skeleton, cycle));
    } else {
      ++answer.unlisted_intended;
    }
  }
  answer.unknown_instances =
      std::count_if(skeleton.instances.begin(), skeleton.instances.end(),
                    [](const mapping::Instance& instance) { return !instance.type->is_known(); });
  return answer;
}

}  // namespace stepdb::graph
