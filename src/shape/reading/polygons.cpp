#include "shape/reading/polygons.hpp"

namespace stepdb::shape {

Place Polygons::corner(const space::Vector& point, Number number) {
  const auto [entry, is_new] =
      corners_.try_emplace({point.x, point.y, point.z}, static_cast<Place>(body_.vertices.size()));
  if (is_new) body_.vertices.push_back({number, number, point});
  return entry->second;
}

std::vector<EdgeUse> Polygons::sides(std::span<const Place> corners) {
  std::vector<EdgeUse> uses;
  uses.reserve(corners.size());
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Place from = corners[i];
    const Place to = corners[(i + 1) % corners.size()];
    if (from == to) continue;
    const auto [low, high] = std::minmax(from, to);
    const auto [entry, is_new] = sides_.try_emplace(std::uint64_t{low} << 32U | high,
                                                    static_cast<Place>(body_.edges.size()));
    if (is_new) body_.edges.push_back({0, low, high});
    uses.push_back({entry->second, from == low});
  }
  return uses;
}

}  // namespace stepdb::shape
