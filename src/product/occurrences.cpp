#include "product/occurrences.hpp"

#include <fmt/format.h>

#include "structure/bill.hpp"
#include "structure/paths.hpp"

namespace stepdb::product {
namespace {

/// A few lines of a file can state more ways than any machine can list.
constexpr std::size_t most_occurrences = 10'000'000;

/// Calls `visit` with a level, a part, and below a root the occurrence that leads to the part.
template <typename Visit>
void walk_down(const structure::Assembly& assembly, std::size_t depth, const Visit& visit) {
  std::vector<std::pair<std::size_t, std::size_t>> path;  // Each part, and its next occurrence.
  for (const std::size_t root : assembly.roots) {
    visit(0, root, std::nullopt);
    for (path.emplace_back(root, 0); !path.empty();) {
      const std::vector<std::size_t>& uses = assembly.parts[path.back().first].occurrences;
      if (path.size() > depth || path.back().second == uses.size()) {
        path.pop_back();
        continue;
      }
      const std::size_t use = uses[path.back().second++];
      visit(path.size(), assembly.occurrences[use].child, use);
      path.emplace_back(assembly.occurrences[use].child, 0);
    }
  }
}

void require_few_enough(const structure::Assembly& assembly, std::size_t depth) {
  std::size_t count = 0;
  walk_down(assembly, depth, [&](std::size_t, std::size_t, std::optional<std::size_t>) {
    if (++count <= most_occurrences) return;
    throw Error(Failure::refused, codes::limit,
                fmt::format("the assembly has more than {} occurrences; ask for fewer levels",
                            most_occurrences));
  });
}

Placement placement_of(const space::Transform& transform) {
  // Adding 0 turns -0 into 0.
  const auto numbers = [](const space::Vector& vector) {
    return std::array{vector.x + 0.0, vector.y + 0.0, vector.z + 0.0};
  };
  return {numbers(transform.origin), numbers(transform.x), numbers(transform.y),
          numbers(transform.z)};
}

}  // namespace

void visit_occurrences(const structure::Assembly& assembly, std::size_t depth,
                       const std::function<void(const Occurrence&)>& visit) {
  assembly.require_no_cycle();
  require_few_enough(assembly, depth);
  const std::vector<std::string> steps = path_steps(assembly);

  struct Level {
    std::size_t path_size = 0;
    double quantity = 1;
    std::optional<space::Transform> frame = space::Transform();
  };
  std::vector<Level> levels;
  std::string path;
  walk_down(
      assembly, depth, [&](std::size_t level, std::size_t index, std::optional<std::size_t> use) {
        const structure::Part& part = assembly.parts[index];
        levels.resize(level);
        Level here = use ? levels.back() : Level();
        path.resize(here.path_size);
        if (use) {
          const structure::Occurrence& last = assembly.occurrences[*use];
          path.append("/").append(steps[*use]);
          here.quantity *= last.quantity;
          here.frame = here.frame && last.placement ? std::optional(*here.frame * *last.placement)
                                                    : std::nullopt;
        } else {
          path = path_start(part);
        }
        here.path_size = path.size();
        levels.push_back(here);
        visit({path, level, part.id, part.name, part.version, assembly.sources[part.model].label,
               structure::known_quantity(here.quantity), part.body_count,
               here.frame ? std::optional(placement_of(*here.frame)) : std::nullopt});
      });
}

}  // namespace stepdb::product
