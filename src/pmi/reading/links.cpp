#include "pmi/reading/links.hpp"

#include <algorithm>

namespace stepdb::pmi {
namespace {

// The largest of NIST's models takes a few thousand steps in all.
constexpr std::size_t steps_of_each_element = 64;
constexpr std::size_t least_common_steps = 2'000'000;
constexpr std::size_t common_steps_for_each_instance = 8;

}  // namespace

Links::Links(const traits::Owners& owners)
    : owners_(owners),
      common_steps_(least_common_steps +
                    common_steps_for_each_instance * owners.population().instances.size()) {}

void Links::start(Element& element, const Node& instance) {
  own_steps_ = steps_of_each_element;
  is_cut_ = false;
  element.instance = instance;
  const std::vector<traits::Owner> owners = owners_.of(instance);
  if (!owners.empty()) element.part = owners.front().part;
}

bool Links::spend(std::size_t steps) {
  std::size_t& stock = steps <= own_steps_ ? own_steps_ : common_steps_;
  if (steps > stock) {
    is_cut_ = true;
    return false;
  }
  stock -= steps;
  return true;
}

std::vector<Node> Links::list(const Node& value) {
  return spend(value ? 1 : value.size()) ? traits::listed(value) : std::vector<Node>();
}

std::vector<Node> Links::users(const Node& target, std::string_view entity,
                               std::string_view attribute) {
  const auto [users, is_new] = users_.try_emplace({entity, attribute});
  if (is_new) {
    for (const Node& user : extents().of(entity)) {
      for (const Node& used : traits::listed(user[attribute])) {
        if (used) users->second[used.index()].push_back(user);
      }
    }
  }
  return find_in(users->second, target);
}

std::vector<Node> Links::strangers(const Node& target) {
  if (strangers_) return find_in(*strangers_, target);
  Users& users = strangers_.emplace();
  for (const Node& user : extents().where([](const auto& type) { return !type.is_known(); })) {
    for (const Node& used : traits::references_of(owners_.population(), user)) {
      users[used.index()].push_back(user);
    }
  }
  return find_in(users, target);
}

std::vector<Node> Links::find_in(const Users& users, const Node& target) {
  const auto found = users.find(target.index());
  return found != users.end() && spend(found->second.size()) ? found->second : std::vector<Node>();
}

void order_as_in_file(std::vector<Node>& instances) {
  std::erase_if(instances, [](const Node& each) { return !each; });
  std::ranges::sort(instances, {}, &Node::index);
  const auto is_same = [](const Node& one, const Node& other) {
    return one.index() == other.index();
  };
  instances.erase(std::unique(instances.begin(), instances.end(), is_same), instances.end());
}

}  // namespace stepdb::pmi
