#include "diff/matching/partition.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stepdb::diff {
namespace {

constexpr std::uint32_t nowhere = 0xffffffff;

/// What a node of that colour adds to the signature of the neighbour that it has in a direction.
Hash mark_of(Colour colour, std::uint32_t role, Direction direction) {
  return combine(static_cast<Hash>(direction), Hash{role} << 32 | colour);
}

}  // namespace

std::vector<bool> split_evenly(const Models& models, std::vector<Colour>& colours,
                               const std::vector<Hash>& keys) {
  Groups groups;
  Colour old_colour_count = 0;
  for (Node node = 0; node < models.size(); ++node) {
    old_colour_count = std::max(old_colour_count, colours[node] + 1);
    colours[node] = groups.add(colours[node], keys[node], models.is_old(node));
  }

  Colour colour_count = 0;
  std::vector<Colour> remainders(old_colour_count, nowhere);
  std::vector<Colour> colours_of_groups;
  for (const Group& group : groups.all()) {
    Colour& remainder = remainders[group.colour];
    if (!group.is_even() && remainder == nowhere) remainder = colour_count++;
    colours_of_groups.push_back(group.is_even() ? colour_count++ : remainder);
  }

  std::vector<bool> is_uneven(models.size());
  for (Node node = 0; node < models.size(); ++node) {
    is_uneven[node] = !groups.all()[colours[node]].is_even();
    colours[node] = colours_of_groups[colours[node]];
  }
  return is_uneven;
}

Partition::Partition(const Models& models, const ContentGraph& graph,
                     const std::vector<Colour>& colours)
    : models_(models),
      graph_(graph),
      nodes_(models.size()),
      members_(models.size()),
      touched_(models.size()),
      is_touched_(models.size(), true),
      patience_(std::int64_t{4} * models.size() + (1 << 22)) {
  count_members(colours);
  for (Node node = 0; node < models.size(); ++node) {
    nodes_[node].colour = colours[node];
    nodes_[node].place = classes_[colours[node]].end++;
    members_[nodes_[node].place] = node;
    for (const auto [index, role] : graph.links(node, Direction::uses)) {
      const Node used = models.base_of(node) + index;
      nodes_[used].signature += mark_of(colours[node], role, Direction::uses);
      nodes_[node].signature += mark_of(colours[used], role, Direction::users);
    }
  }
  std::iota(touched_.begin(), touched_.end(), 0);
  refine(false);
}

/// Makes an empty class for each colour, with room behind it for its members.
void Partition::count_members(const std::vector<Colour>& colours) {
  for (Node node = 0; node < colours.size(); ++node) {
    if (colours[node] >= classes_.size()) classes_.resize(colours[node] + 1);
    ++classes_[colours[node]].end;
    classes_[colours[node]].old_count += models_.is_old(node) ? 1 : 0;
  }
  std::uint32_t place = 0;
  for (Class& counted : classes_) {
    counted.begin = place;
    place += std::exchange(counted.end, place);
  }
  parents_.resize(classes_.size());
}

Node Partition::partner(Node node) const {
  const Class& found = classes_[colour(node)];
  if (found.size() != 2 || found.old_count != 1) return no_node;
  return members_[found.begin + (members_[found.begin] == node ? 1 : 0)];
}

void Partition::pair(Node old_node, Node new_node) {
  set_apart(old_node, new_node);
  refine(false);
}

bool Partition::try_pair(Node old_node, Node new_node) {
  const auto first_colour = static_cast<Colour>(classes_.size());
  const std::size_t stray_count = strays_.size();
  const std::uint64_t effort = effort_;
  set_apart(old_node, new_node);
  if (refine(patience_ > 0)) return true;
  undo_from(first_colour);
  strays_.resize(stray_count);
  patience_ -= static_cast<std::int64_t>(effort_ - effort);
  return false;
}

Node Partition::take_stray() {
  if (strays_.empty()) return no_node;
  const Node stray = strays_.back();
  strays_.pop_back();
  return stray;
}

void Partition::set_apart(Node old_node, Node new_node) {
  const bool is_mixed_pair = signature(old_node) != signature(new_node);
  round_ = {old_node, new_node};
  groups_.clear();
  group_of_ = {groups_.add(colour(old_node), 0, true), groups_.add(colour(new_node), 0, false)};
  split_groups();
  classes_[colour(old_node)].is_mixed = is_mixed_pair;
}

/// Returns false if it stopped at news: an uneven group in a colour that had none.
bool Partition::refine(bool stops_at_news) {
  const auto is_news = [&](const Group& group) {
    return !group.is_even() && !is_mixed(group.colour);
  };
  while (!touched_.empty()) {
    std::swap(round_, touched_);
    touched_.clear();
    groups_.clear();
    group_of_.clear();
    // A changed signature holds a new colour, so no untouched node belongs in any of these groups.
    for (const Node node : round_) {
      is_touched_[node] = false;
      group_of_.push_back(groups_.add(colour(node), signature(node), models_.is_old(node)));
    }
    if (stops_at_news && std::ranges::any_of(groups_.all(), is_news)) return false;
    split_groups();
  }
  return true;
}

void Partition::split_groups() {
  const auto first_colour = static_cast<Colour>(classes_.size());
  next_places_.clear();
  for (const Group& group : groups_.all()) next_places_.push_back(carve(group));
  for (std::size_t i = 0; i < round_.size(); ++i) {
    const Group& group = groups_.all()[group_of_[i]];
    std::uint32_t& place = next_places_[group_of_[i]];
    if (place != nowhere) move_to(round_[i], place++);
    if (!group.is_even() && leaves_a_choice(group.colour)) strays_.push_back(round_[i]);
  }
  for (Colour part = first_colour; part < classes_.size(); ++part) {
    Class& parent = classes_[parents_[part]];
    if (classes_[part].size() > parent.size()) std::swap(classes_[part], parent);
  }
  for (Colour part = first_colour; part < classes_.size(); ++part) recolour(part, part);
}

/// Makes a class for a group from the end of its colour's room, and returns where that starts.
/// Returns `nowhere` for a group that stays.
std::uint32_t Partition::carve(const Group& group) {
  Class& parent = classes_[group.colour];
  if (!group.is_even()) parent.is_mixed = true;
  if (!group.is_even() || group.size() == parent.size()) return nowhere;
  const Class part = {parent.end - group.size(), parent.end, group.old_count, false};
  parent.end = part.begin;
  parent.old_count -= part.old_count;
  classes_.push_back(part);
  parents_.push_back(group.colour);
  return part.begin;
}

void Partition::move_to(Node node, std::uint32_t place) {
  const Node displaced = members_[place];
  std::swap(members_[place], members_[nodes_[node].place]);
  std::swap(nodes_[node].place, nodes_[displaced].place);
}

void Partition::recolour(Colour members_of, Colour colour) {
  for (const Node node : members(members_of)) {
    const Colour former = std::exchange(nodes_[node].colour, colour);
    for (const Direction direction : {Direction::uses, Direction::users}) {
      for (const auto [index, role] : graph_.links(node, direction)) {
        const Node neighbour = models_.base_of(node) + index;
        nodes_[neighbour].signature +=
            mark_of(colour, role, direction) - mark_of(former, role, direction);
        if (!is_touched_[neighbour]) touched_.push_back(neighbour);
        is_touched_[neighbour] = true;
        ++effort_;
      }
    }
  }
}

void Partition::undo_from(Colour first) {
  for (; classes_.size() > first; classes_.pop_back(), parents_.pop_back()) {
    recolour(static_cast<Colour>(classes_.size() - 1), parents_.back());
    const Class& part = classes_.back();
    Class& parent = classes_[parents_.back()];
    parent = {std::min(parent.begin, part.begin), std::max(parent.end, part.end),
              parent.old_count + part.old_count, parent.is_mixed || part.is_mixed};
  }
  for (const Node node : touched_) is_touched_[node] = false;
  touched_.clear();
}

}  // namespace stepdb::diff
