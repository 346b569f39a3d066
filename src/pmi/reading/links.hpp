#pragma once

#include <map>
#include <unordered_map>

#include "pmi/pmi.hpp"

namespace stepdb::pmi {

/// Follows the references that PMI is made of, most of which point against the way of reading.
///
/// Any number of elements may share a list of any length, so the work could be the square of the
/// file's size. Each element therefore has a few steps of its own, and draws on a common stock for
/// more. Without steps a list reads as empty, and the element is marked as cut.
class Links {
 public:
  explicit Links(const traits::Owners& owners);

  const traits::Owners& owners() const { return owners_; }
  const mapping::Extents& extents() const { return owners_.extents(); }

  /// Call these around the reading of each element.
  void start(Element& element, const Node& instance);
  void finish(Element& element) const { element.is_cut = is_cut_; }

  /// The elements of an aggregate, or a lone reference as a list of one.
  std::vector<Node> list(const Node& value);
  /// The instances of `entity` whose `attribute` is `target`, or holds it. Both names are literals.
  std::vector<Node> users(const Node& target, std::string_view entity, std::string_view attribute);
  /// The instances that refer to `target` and whose entity the schema lacks.
  std::vector<Node> strangers(const Node& target);
  /// Whether there are steps left for so many things.
  bool spend(std::size_t steps);

 private:
  using Users = std::unordered_map<mapping::Index, std::vector<Node>>;

  std::vector<Node> find_in(const Users& users, const Node& target);

  const traits::Owners& owners_;
  std::map<std::pair<std::string_view, std::string_view>, Users> users_;
  std::optional<Users> strangers_;
  std::size_t common_steps_;
  std::size_t own_steps_ = 0;
  bool is_cut_ = false;
};

/// Sorts instances into file order, and leaves each once.
void order_as_in_file(std::vector<Node>& instances);

}  // namespace stepdb::pmi
