#include "scene/formats/raster.hpp"

namespace stepdb::scene {
namespace {

using space::Vector;

constexpr float nothing_there = -std::numeric_limits<float>::infinity();

/// A light over the viewer's left shoulder, and a weak one from the right. stage.js has the same.
Raster::Colour shaded(const Raster::Colour& colour, Vector normal) {
  const double size = std::sqrt(dot(normal, normal));
  if (size == 0) return colour;
  normal = normal / (normal.z < 0 ? -size : size);
  const double key = std::max(dot(normal, {-0.32, 0.64, 0.70}), 0.0);
  const double fill = std::max(dot(normal, {0.80, -0.10, 0.59}), 0.0);
  double gleam = std::max(dot(normal, {-0.17, 0.35, 0.92}), 0.0);
  for (int squarings = 0; squarings < 5; ++squarings) gleam *= gleam;
  // Black still has to show its form.
  const Raster::Colour lifted = colour * 0.88 + Vector{0.12, 0.12, 0.12};
  return lifted * (0.42 + 0.56 * key + 0.16 * fill) + Vector{1, 1, 1} * (0.12 * gleam);
}

int pixel_within(double place, int size) {
  return static_cast<int>(std::clamp(place, 0.0, static_cast<double>(size)));
}

}  // namespace

Raster::Raster(int width, int height)
    : width_(width),
      height_(height),
      pixels_(static_cast<std::size_t>(width) * height, {nothing_there, {}}) {}

void Raster::lay(Pixel& pixel, const Colour& colour, double opacity) {
  const std::array shares = {colour.x, colour.y, colour.z, 1.0};
  for (std::size_t i = 0; i < shares.size(); ++i) {
    std::uint8_t& byte = pixel.colour.at(i);
    byte = static_cast<std::uint8_t>(std::min(shares.at(i), 1.0) * 255 * opacity +
                                     byte * (1 - opacity));
  }
}

void Raster::fill(const std::array<Corner, 3>& corners, const Colour& colour, double opacity) {
  const Vector& a = corners[0].point;
  const Vector& b = corners[1].point;
  const Vector& c = corners[2].point;
  const double area = cross(b - a, c - a).z;
  if (!std::isnormal(area)) return;
  // Each corner's weight is linear in x and y: dot(plane, {x, y, 1}).
  const auto plane_of = [&](const Vector& from, const Vector& to) {
    return Vector{from.y - to.y, to.x - from.x, from.x * to.y - from.y * to.x} / area;
  };
  const std::array planes = {plane_of(b, c), plane_of(c, a), plane_of(a, b)};
  const int last_row = pixel_within(std::max({a.y, b.y, c.y}) + 0.5, height_);
  for (int y = pixel_within(std::min({a.y, b.y, c.y}) + 0.5, height_); y < last_row; ++y) {
    double left = std::min({a.x, b.x, c.x});
    double right = std::max({a.x, b.x, c.x});
    for (const Vector& plane : planes) {
      if (plane.x == 0) continue;
      const double crossing = -(plane.y * (y + 0.5) + plane.z) / plane.x;
      if (plane.x > 0) left = std::max(left, crossing);
      if (plane.x < 0) right = std::min(right, crossing);
    }
    const int end = pixel_within(right + 0.5, width_);
    for (int x = pixel_within(left + 0.5, width_); x < end; ++x) {
      const Vector centre{x + 0.5, y + 0.5, 1};
      const Vector weights{dot(planes[0], centre), dot(planes[1], centre), dot(planes[2], centre)};
      const auto depth = static_cast<float>(dot(weights, {a.z, b.z, c.z}));
      Pixel& pixel = at(x, y);
      if (!(depth > pixel.depth)) continue;
      if (opacity == 1) pixel.depth = depth;
      lay(pixel,
          shaded(colour, corners[0].normal * weights.x + corners[1].normal * weights.y +
                             corners[2].normal * weights.z),
          opacity);
    }
  }
}

void Raster::line(const Vector& from, const Vector& to, const Colour& colour, int thickness) {
  const double reach = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  if (!(reach <= width_ + height_)) return;
  const int steps = static_cast<int>(reach) + 1;
  for (int step = 0; step <= steps; ++step) {
    const Vector point = from + (to - from) * (static_cast<double>(step) / steps);
    const int left = pixel_within(point.x + 0.5 - thickness / 2.0, width_ - thickness);
    const int top = pixel_within(point.y + 0.5 - thickness / 2.0, height_ - thickness);
    for (int y = top; y < top + thickness; ++y) {
      for (int x = left; x < left + thickness; ++x) {
        if (point.z + 2.5 * thickness > at(x, y).depth) lay(at(x, y), colour, 1);
      }
    }
  }
}

void Raster::outline(const Colour& colour) {
  // A steep face changes its depth fast too, but evenly.
  constexpr float smallest_step = 12;
  const auto is_brink = [](float before, float here, float after) {
    return std::min(before, after) == nothing_there || 2 * here - before - after > smallest_step;
  };
  for (int y = 1; y + 1 < height_; ++y) {
    for (int x = 1; x + 1 < width_; ++x) {
      const float here = at(x, y).depth;
      if (here != nothing_there && (is_brink(at(x - 1, y).depth, here, at(x + 1, y).depth) ||
                                    is_brink(at(x, y - 1).depth, here, at(x, y + 1).depth)))
        lay(at(x, y), colour, 1);
    }
  }
}

std::vector<std::uint8_t> Raster::pixels(int shrink, bool is_transparent) const {
  std::vector<std::uint8_t> bytes;
  const int count = shrink * shrink;
  for (int top = 0; top + shrink <= height_; top += shrink) {
    for (int left = 0; left + shrink <= width_; left += shrink) {
      std::array<int, 4> sums = {};
      for (int i = 0; i < count; ++i) {
        const Pixel& pixel =
            pixels_[static_cast<std::size_t>(top + i / shrink) * width_ + left + i % shrink];
        for (std::size_t channel = 0; channel < 4; ++channel)
          sums.at(channel) += pixel.colour.at(channel);
      }
      const int alpha = sums[3] / count;
      for (std::size_t channel = 0; channel < 3; ++channel) {
        const int sum = sums.at(channel);
        const int value =
            is_transparent && alpha != 0 ? 255 * sum / sums[3] : sum / count + 255 - alpha;
        bytes.push_back(static_cast<std::uint8_t>(std::min(value, 255)));
      }
      bytes.push_back(static_cast<std::uint8_t>(is_transparent ? alpha : 255));
    }
  }
  return bytes;
}

}  // namespace stepdb::scene
