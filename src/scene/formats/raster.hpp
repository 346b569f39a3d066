#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "space/vector.hpp"

namespace stepdb::scene {

/// Pixels with a depth each. A point's x and y are in pixels from the top left, and its z, also in
/// pixels, grows towards the viewer.
class Raster {
 public:
  using Colour = space::Vector;  ///< Red, green and blue, from 0 to 1.
  struct Corner {
    space::Vector point;
    space::Vector normal;  ///< With x to the right and y upward. None for what is not to be shaded.
  };

  Raster(int width, int height);

  /// One that is not opaque is laid over what is there, so those come last.
  void fill(const std::array<Corner, 3>& corners, const Colour& colour, double opacity = 1);
  /// It shows where no face is more than a little in front of it.
  void line(const space::Vector& from, const space::Vector& to, const Colour& colour,
            int thickness);
  /// Draws a line wherever a face hides something far behind it, as at a cylinder's flank.
  void outline(const Colour& colour);

  /// Bytes of red, green, blue and alpha, each the mean of a square of `shrink` pixels.
  std::vector<std::uint8_t> pixels(int shrink, bool is_transparent) const;

 private:
  struct Pixel {
    float depth;
    std::array<std::uint8_t, 4> colour;  ///< Multiplied by its alpha.
  };

  Pixel& at(int x, int y) { return pixels_[static_cast<std::size_t>(y) * width_ + x]; }
  static void lay(Pixel& pixel, const Colour& colour, double opacity);

  int width_;
  int height_;
  std::vector<Pixel> pixels_;
};

}  // namespace stepdb::scene
