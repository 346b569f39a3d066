#include "diff/real_classes.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace stepdb::diff {

RealClasses::RealClasses(std::vector<double> reals, double tolerance) {
  std::sort(reals.begin(), reals.end());
  reals.erase(std::unique(reals.begin(), reals.end()), reals.end());

  std::vector<std::pair<double, std::size_t>> gaps;  // Each with the place before it.
  for (std::size_t i = 0; i + 1 < reals.size(); ++i) {
    if (reals[i + 1] - reals[i] <= tolerance) gaps.emplace_back(reals[i + 1] - reals[i], i);
  }
  std::sort(gaps.begin(), gaps.end());

  // A class is a run of places, and each of its two ends knows the other.
  std::vector<std::size_t> other_end(reals.size());
  std::iota(other_end.begin(), other_end.end(), 0);
  for (const auto& [width, place] : gaps) {
    const std::size_t first = other_end[place];
    const std::size_t last = other_end[place + 1];
    if (reals[last] - reals[first] > tolerance) continue;
    other_end[first] = last;
    other_end[last] = first;
  }
  for (std::size_t first = 0; first < reals.size(); first = other_end[first] + 1) {
    lowest_.push_back(reals[first]);
  }
}

double RealClasses::representative(double real) const {
  const auto above = std::upper_bound(lowest_.begin(), lowest_.end(), real);
  return above == lowest_.begin() ? real : *(above - 1);
}

}  // namespace stepdb::diff
