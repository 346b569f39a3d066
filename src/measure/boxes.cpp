#include "measure/boxes.hpp"

#include <algorithm>
#include <cmath>

namespace stepdb::measure {
namespace {

using space::Box;
using space::Transform;
using space::Vector;

/// Each turn of a body is a search for extremes on all its faces.
constexpr std::size_t most_turns_of_one_figure = 1024;
/// A step takes one use through one turn. There are this many, and some for each use.
constexpr std::size_t free_turn_steps = 500'000;
constexpr std::size_t turn_steps_per_use = 8;

/// One rotation for all the maps that differ from `map` only by a shift, a scale, and the order
/// and the sense of the axes that they lead to.
struct Turn {
  explicit Turn(const Transform& map) {
    using Rounded = std::array<double, 3>;
    const auto rounded = [](const Vector& row) {
      const auto round = [](double number) {
        return std::isfinite(number) ? std::round(number * 1e9) : 0;
      };
      return Rounded{round(row.x), round(row.y), round(row.z)};
    };
    std::array<Vector, 3> rows = {
        {{map.x.x, map.y.x, map.z.x}, {map.x.y, map.y.y, map.z.y}, {map.x.z, map.y.z, map.z.z}}};
    for (Vector& row : rows) {
      row = row / length(row);
      if (rounded(row) < Rounded{}) row = row * -1;
    }
    std::ranges::sort(rows, std::greater(), rounded);
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::ranges::copy(rounded(rows.at(i)), key.begin() + 3 * i);
    if (dot(rows[0], cross(rows[1], rows[2])) < 0) rows[2] = rows[2] * -1;
    rotation = {{rows[0].x, rows[1].x, rows[2].x},
                {rows[0].y, rows[1].y, rows[2].y},
                {rows[0].z, rows[1].z, rows[2].z}};
  }

  std::array<double, 9> key = {};
  Transform rotation;
};

/// Around the corners of `box` under `map`.
Box mapped_box(const Box& box, const Transform& map) {
  Box result;
  if (box.is_empty()) return result;
  for (const double x : {box.low.x, box.high.x}) {
    for (const double y : {box.low.y, box.high.y}) {
      for (const double z : {box.low.z, box.high.z}) result.add(map.of_point({x, y, z}));
    }
  }
  return result;
}

}  // namespace

Boxes::Boxes(const std::vector<Figure>& figures, const std::vector<std::size_t>& order)
    : figures_(figures), order_(order), turned_(figures.size()) {
  // A turn is paid for when it is added: with a step for each use that it will be taken through.
  std::size_t steps_left = free_turn_steps;
  for (const Figure& figure : figures) steps_left += turn_steps_per_use * figure.uses.size();
  const auto add = [&](std::size_t figure, const Turn& turn) {
    Turned& turned = turned_[figure];
    if (!turned.places.emplace(turn.key, turned.turns.size()).second) return false;
    turned.turns.push_back(turn.rotation);
    return true;
  };
  const Turn none{Transform()};
  for (std::size_t figure = 0; figure < figures.size(); ++figure) add(figure, none);
  for (auto figure = order.rbegin(); figure != order.rend(); ++figure) {
    for (const Transform& outer : turned_[*figure].turns) {
      for (const Use& use : figures[*figure].uses) {
        const std::size_t steps = 1 + figures[use.figure].uses.size();
        if (steps > steps_left || turned_[use.figure].turns.size() == most_turns_of_one_figure)
          continue;
        if (add(use.figure, Turn(outer * use.placement))) steps_left -= steps;
      }
    }
  }
  for (Turned& turned : turned_) turned.extents.resize(turned.turns.size());
}

void Boxes::set(std::size_t body, const std::vector<Box>& boxes) {
  for (std::size_t i = 0; i < boxes.size(); ++i) turned_[body].extents.at(i).box = boxes[i];
}

Extent Boxes::extent_of(std::size_t figure, const Transform& placement) const {
  const Turned& turned = turned_[figure];
  const auto found = turned.places.find(Turn(placement).key);
  const bool is_known = found != turned.places.end();
  const std::size_t place = is_known ? found->second : 0;
  const Extent& extent = turned.extents[place];
  return {mapped_box(extent.box, placement * turned.turns[place].inverse()),
          extent.box.is_empty() || (is_known && extent.is_tight)};
}

std::vector<Extent> Boxes::gather() {
  std::vector<Extent> extents(figures_.size());
  for (const std::size_t figure : order_) {
    Turned& turned = turned_[figure];
    for (std::size_t i = 0; i < turned.turns.size(); ++i) {
      for (const Use& use : figures_[figure].uses) {
        const Extent inner = extent_of(use.figure, turned.turns[i] * use.placement);
        turned.extents[i].box.add(inner.box);
        turned.extents[i].is_tight &= inner.is_tight;
      }
    }
    extents[figure] = turned.extents.front();
  }
  return extents;
}

}  // namespace stepdb::measure
