#include "measure/totals.hpp"

#include <cmath>

namespace stepdb::measure {
namespace {

Mass placed(const Mass& mass, const space::Transform& placement, double factor) {
  return Mass{mass.size, placement.of_direction(mass.moment) + placement.origin * mass.size} *
         factor;
}

}  // namespace

std::optional<space::Vector> Mass::centroid() const {
  return size == 0 ? std::nullopt : std::optional(moment / size);
}

void Totals::add(const Totals& inner, const Use& use) {
  std::int64_t sum = 0;
  const bool fits = solids && inner.solids &&
                    !__builtin_mul_overflow(*inner.solids, use.quantity, &sum) &&
                    !__builtin_add_overflow(*solids, sum, &sum);
  solids = fits ? std::optional(sum) : std::nullopt;

  const double scale = std::cbrt(std::abs(use.placement.determinant()));
  const double area_factor = static_cast<double>(use.quantity) * scale * scale;
  volume = volume + placed(inner.volume, use.placement, area_factor * scale);
  solids_area = solids_area + placed(inner.solids_area, use.placement, area_factor);
  surfaces_area = surfaces_area + placed(inner.surfaces_area, use.placement, area_factor);
  if (weight && inner.weight) {
    weight = *weight + placed(*inner.weight, use.placement, area_factor * scale);
  } else {
    weight.reset();
  }
  gaps.add(inner.gaps);
  has_voids |= inner.has_voids;
  has_curves |= inner.has_curves;

  const Mass all = volume + solids_area + surfaces_area;
  if (!std::isfinite(all.size) || !std::isfinite(length(all.moment)))
    gaps.add({.contents = "it is too large for a number"});
}

std::string why_no_box(const Totals& totals) {
  const Gaps& gaps = totals.gaps;
  for (const std::string* reason : {&gaps.contents, &gaps.solids, &gaps.surfaces, &gaps.places}) {
    if (!reason->empty()) return *reason;
  }
  return totals.extent.is_tight ? "" : "its parts are turned in too many ways to find its box";
}

std::optional<std::array<double, 6>> box_of(const Totals& totals) {
  const auto& [low, high] = totals.extent.box;
  if (totals.extent.box.is_empty() || !why_no_box(totals).empty()) return std::nullopt;
  return {{low.x, low.y, low.z, high.x, high.y, high.z}};
}

}  // namespace stepdb::measure
