#include "graph/search/ancestry.hpp"

#include <boost/graph/depth_first_search.hpp>

#include <algorithm>

#include "graph/search/rows.hpp"

namespace stepdb::graph {
namespace {

/// The lists may have this many holders, and this many more for each instance.
constexpr std::size_t least_room = std::size_t{1} << 24U;
constexpr std::size_t room_per_instance = 4;

}  // namespace

class Ancestry::LineageRecorder : public boost::default_dfs_visitor {
 public:
  LineageRecorder(Ancestry& ancestry, bool& is_doubtful)
      : ancestry_(&ancestry), is_doubtful_(&is_doubtful) {}

  void discover_vertex(Index instance, const Csr& /*users*/) const {
    ancestry_->lineage_.push_back(instance);
  }
  void examine_edge(Csr::edge_descriptor edge, const Csr& users) const {
    if (ancestry_->type_of(target(edge, users)).is_doubtful) *is_doubtful_ = true;
  }

 private:
  Ancestry* ancestry_;
  bool* is_doubtful_;
};

class Ancestry::EntryMaker : public boost::default_dfs_visitor {
 public:
  explicit EntryMaker(Ancestry& ancestry) : ancestry_(&ancestry) {}

  void finish_vertex(Index instance, const Csr& /*users*/) const {
    ancestry_->entries_[instance] = ancestry_->merged_entry(instance);
  }

 private:
  Ancestry* ancestry_;
};

Ancestry::Ancestry(const ReferenceGraph& graph, std::span<const std::uint32_t> types,
                   std::vector<UserType> user_types, const Role* role)
    : graph_(graph),
      types_(types),
      user_types_(std::move(user_types)),
      role_(role),
      entries_(role != nullptr ? types.size() : 0),
      is_searched_(entries_.size()),
      room_(least_room + room_per_instance * types.size()),
      is_marked_(types.size()) {}

Ancestry::Answer Ancestry::lineage(Index item) {
  lineage_.clear();
  bool is_doubtful = false;
  boost::depth_first_visit(
      graph_.backward().rows().csr, item, LineageRecorder(*this, is_doubtful),
      visited_nodes(is_marked_, [this](Index user) { return type_of(user).is_parent; }));
  unmark(lineage_);
  return {.instances = lineage_, .is_doubtful = is_doubtful};
}

Ancestry::Answer Ancestry::holders(Index item) {
  if (entries_[item].state == Entry::unfinished) make_entries(item);
  const Entry entry = entries_[item];
  if (entry.state == Entry::listed)
    return {lists_[entry.list], true, entry.is_doubtful != 0, false};

  const Answer above = lineage(item);
  collected_.clear();
  for (const Index instance : above.instances) collect_direct_holders(instance);
  unmark(collected_);
  return {collected_, false, above.is_doubtful, entry.has_cycle != 0};
}

/// Gives an entry to the instance and to every ancestor that has none, parents first.
void Ancestry::make_entries(Index item) {
  const auto is_parent = [this](Index user) { return type_of(user).is_parent; };
  const std::span<const Link> users = graph_.users(item);
  const bool needs_search = std::any_of(users.begin(), users.end(), [&](const Link& user) {
    return is_parent(user.instance) && !is_searched_[user.instance];
  });
  if (needs_search) {
    boost::depth_first_visit(graph_.backward().rows().csr, item, EntryMaker(*this),
                             visited_nodes(is_searched_, is_parent));
  } else {
    // Boost would allocate a stack, which for most items costs more than their entry.
    is_searched_[item] = true;
    entries_[item] = merged_entry(item);
  }
}

/// From the parents' entries. One that is unfinished is still on the search's stack, and so on a
/// cycle with the item.
Ancestry::Entry Ancestry::merged_entry(Index item) {
  Entry entry{.state = Entry::listed};
  collected_.clear();
  collect_direct_holders(item);
  for (const Link& user : graph_.users(item)) {
    const UserType type = type_of(user.instance);
    entry.is_doubtful |= static_cast<std::uint32_t>(type.is_doubtful);
    if (!type.is_parent) continue;
    const Entry parent = entries_[user.instance];
    entry.is_doubtful |= parent.is_doubtful;
    if (parent.has_cycle || parent.state == Entry::unfinished) entry.has_cycle = 1;
    if (parent.state != Entry::listed) entry.state = Entry::unlisted;
    if (parent.list == 0 || parent.list == entry.list) continue;
    if (entry.list == 0 && collected_.empty()) {
      entry.list = parent.list;
      continue;
    }
    if (collected_.empty()) collect_list(entry.list);
    collect_list(parent.list);
  }
  unmark(collected_);

  if (collected_.size() > room_) entry.state = Entry::unlisted;
  if (entry.state == Entry::listed && collected_.size() > lists_[entry.list].size()) {
    room_ -= collected_.size();
    entry.list = static_cast<std::uint32_t>(lists_.size());
    lists_.push_back(arena_.copy<Index>(collected_));
  }
  return entry;
}

void Ancestry::collect_direct_holders(Index item) {
  graph_.for_each_user(item, {*role_}, [&](Index holder) { collect(holder); });
}

void Ancestry::collect_list(std::uint32_t list) {
  for (const Index holder : lists_[list]) collect(holder);
}

void Ancestry::collect(Index holder) {
  if (!is_marked_[holder]) collected_.push_back(holder);
  is_marked_[holder] = true;
}

void Ancestry::unmark(std::span<const Index> instances) {
  for (const Index instance : instances) is_marked_[instance] = false;
}

}  // namespace stepdb::graph
