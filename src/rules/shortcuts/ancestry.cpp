#include "rules/shortcuts/ancestry.hpp"

#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

/// The groups may list this many holders, and this many more for each instance.
constexpr std::size_t least_room = std::size_t{1} << 24U;
constexpr std::size_t room_per_instance = 4;

}  // namespace

Ancestry::Ancestry(Runtime& runtime, Fragment kind, const graph::Role* role)
    : runtime_(runtime),
      graph_(runtime.context.graph()),
      model_facts_(runtime.context.model_facts()),
      kind_(std::move(kind)),
      role_(role),
      entries_(role != nullptr ? runtime.population.instances.size() : 0),
      room_(least_room + room_per_instance * runtime.population.instances.size()),
      is_marked_(runtime.population.instances.size()) {}

void Ancestry::learn_kinds() {
  if (!verdicts_.empty()) return;
  std::vector<Verdict> verdicts(runtime_.population.types.all().size());
  for (const Index sample : model_facts_.samples()) {
    const Unmetered unmetered(runtime_.meter);
    const bool is_parent = to_logical(kind_({Value::of_instance(sample)})) == Logical::true_;
    verdicts[model_facts_.type_of(sample)] = {is_parent, runtime_.meter.is_doubtful};
  }
  verdicts_ = std::move(verdicts);
}

std::vector<Index> Ancestry::lineage(Index item) {
  learn_kinds();
  std::vector<Index> found = {item};
  is_marked_[item] = true;
  for (stack_.push_back({item, graph_.users(item)}); !stack_.empty();) {
    const std::optional<Index> user = next_user();
    if (!user) {
      stack_.pop_back();
      continue;
    }
    runtime_.meter.doubt_if(verdict_on(*user).is_doubtful);
    if (!verdict_on(*user).is_parent || is_marked_[*user]) continue;
    is_marked_[*user] = true;
    found.push_back(*user);
    stack_.push_back({*user, graph_.users(*user)});
  }
  unmark(found);
  return found;
}

Ancestry::Holders Ancestry::holders(Index item) {
  if (entries_[item].state == Entry::unvisited) visit_from(item);
  const Entry entry = entries_[item];
  Holders found{Value::viewing(Kind::set, groups_[entry.group]), entry.is_doubtful != 0,
                entry.has_cycle != 0};
  if (entry.state == Entry::listed) return found;

  const Unmetered unmetered(runtime_.meter);
  collected_.clear();
  for (const Index instance : lineage(item)) {
    runtime_.meter.doubt_if(model_facts_.has_unknown_user(instance));
    collect_direct_holders(instance);
  }
  unmark(collected_);
  found.set = set_of_instances(runtime_, collected_);
  found.is_doubtful = runtime_.meter.is_doubtful;
  return found;
}

/// Of the instance at the top of the stack.
std::optional<Index> Ancestry::next_user() {
  std::span<const graph::Link>& rest = stack_.back().rest;
  if (rest.empty()) return std::nullopt;
  return std::exchange(rest, rest.subspan(1)).front().instance;
}

/// Gives an entry to the instance and to every ancestor, parents first.
void Ancestry::visit_from(Index item) {
  learn_kinds();
  const auto open = [&](Index instance) {
    entries_[instance].state = Entry::open;
    stack_.push_back({instance, graph_.users(instance)});
  };
  for (open(item); !stack_.empty();) {
    const std::optional<Index> user = next_user();
    if (!user) {
      entries_[stack_.back().instance] = merged_entry(stack_.back().instance);
      stack_.pop_back();
    } else if (verdict_on(*user).is_parent && entries_[*user].state == Entry::unvisited) {
      open(*user);
    }
  }
}

/// It is unlisted if a parent is, if it has a cycle above it, or if there is no room.
Ancestry::Entry Ancestry::merged_entry(Index item) {
  Entry entry{.state = Entry::listed, .is_doubtful = model_facts_.has_unknown_user(item)};
  collected_.clear();
  collect_direct_holders(item);
  for (const graph::Link& user : graph_.users(item)) {
    entry.is_doubtful |= static_cast<std::uint32_t>(verdict_on(user.instance).is_doubtful);
    if (!verdict_on(user.instance).is_parent) continue;
    const Entry parent = entries_[user.instance];
    entry.is_doubtful |= parent.is_doubtful;
    if (parent.has_cycle || parent.state == Entry::open) entry.has_cycle = 1;
    if (parent.state != Entry::listed) entry.state = Entry::unlisted;
    if (parent.group == 0 || parent.group == entry.group) continue;
    if (entry.group == 0 && collected_.empty()) {
      entry.group = parent.group;
      continue;
    }
    if (collected_.empty()) collect_group(entry.group);
    collect_group(parent.group);
  }
  unmark(collected_);

  if (collected_.size() > room_) entry.state = Entry::unlisted;
  if (entry.state == Entry::listed && collected_.size() > groups_[entry.group].size()) {
    room_ -= collected_.size();
    entry.group = static_cast<std::uint32_t>(groups_.size());
    groups_.push_back(arena_.copy<Index>(collected_));
  }
  return entry;
}

void Ancestry::collect_direct_holders(Index item) {
  graph_.for_each_user(item, *role_, [&](Index holder) { collect(holder); });
}

void Ancestry::collect_group(std::uint32_t group) {
  for (const Index holder : groups_[group]) collect(holder);
}

void Ancestry::collect(Index holder) {
  if (!is_marked_[holder]) collected_.push_back(holder);
  is_marked_[holder] = true;
}

void Ancestry::unmark(std::span<const Index> instances) {
  for (const Index instance : instances) is_marked_[instance] = false;
}

}  // namespace stepdb::rules
