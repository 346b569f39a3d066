#include "express/resolving/acyclic_order.hpp"

#include <algorithm>

#include "express/schema.hpp"

namespace stepdb::express {
namespace {

class Sorter {
 public:
  explicit Sorter(const Dependencies& dependencies)
      : dependencies_(dependencies), heights_(dependencies.count, unseen) {}

  std::vector<std::uint32_t> sort() {
    for (std::uint32_t index = 0; index < dependencies_.count; ++index) visit(index, 1);
    return std::move(order_);
  }

 private:
  static constexpr int unseen = -1;
  static constexpr int on_path = 0;

  /// The length of the longest chain from `index`, or `on_path`.
  int visit(std::uint32_t index, int depth) {
    if (heights_[index] != unseen) return heights_[index];
    heights_[index] = on_path;
    int height = 1;
    for (const std::uint32_t next : dependencies_.of(index)) {
      const int below = depth < max_nesting ? visit(next, depth + 1) : max_nesting;
      if (below == on_path || below >= max_nesting) {
        dependencies_.cut(index, below == on_path ? Problem::cyclic_definition : Problem::too_deep);
        height = 1;
        break;
      }
      height = std::max(height, below + 1);
    }
    order_.push_back(index);
    return heights_[index] = height;
  }

  const Dependencies& dependencies_;
  std::vector<int> heights_;
  std::vector<std::uint32_t> order_;
};

}  // namespace

std::vector<std::uint32_t> acyclic_order(const Dependencies& dependencies) {
  return Sorter(dependencies).sort();
}

}  // namespace stepdb::express
