#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

// Points, boxes and affine maps in three dimensions: all that placing a part takes. Curves and
// surfaces are Open CASCADE's business, in the shape module.

namespace stepdb::space {

struct Vector {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Vector&) const = default;
  Vector operator+(const Vector& other) const { return {x + other.x, y + other.y, z + other.z}; }
  Vector operator-(const Vector& other) const { return {x - other.x, y - other.y, z - other.z}; }
  Vector operator*(double factor) const { return {x * factor, y * factor, z * factor}; }
  Vector operator/(double divisor) const { return {x / divisor, y / divisor, z / divisor}; }
  Vector& operator+=(const Vector& other) { return *this = *this + other; }
};

inline double dot(const Vector& left, const Vector& right) {
  return left.x * right.x + left.y * right.y + left.z * right.z;
}

inline Vector cross(const Vector& left, const Vector& right) {
  return {left.y * right.z - left.z * right.y, left.z * right.x - left.x * right.z,
          left.x * right.y - left.y * right.x};
}

inline double length(const Vector& vector) {
  return std::hypot(vector.x, vector.y, vector.z);
}

/// Parallel to the axes. It starts empty.
struct Box {
  static constexpr double far = std::numeric_limits<double>::infinity();
  Vector low = {far, far, far};
  Vector high = {-far, -far, -far};

  bool is_empty() const { return low.x > high.x; }
  double diagonal() const { return is_empty() ? 0 : length(high - low); }

  void add(const Box& other) {
    low = {std::min(low.x, other.low.x), std::min(low.y, other.low.y),
           std::min(low.z, other.low.z)};
    high = {std::max(high.x, other.high.x), std::max(high.y, other.high.y),
            std::max(high.z, other.high.z)};
  }
  void add(const Vector& point) { add(Box{point, point}); }
};

/// An affine map, given by where it takes the three axes and the origin.
struct Transform {
  Vector x = {1, 0, 0};
  Vector y = {0, 1, 0};
  Vector z = {0, 0, 1};
  Vector origin;

  bool operator==(const Transform&) const = default;

  Vector of_direction(const Vector& vector) const {
    return x * vector.x + y * vector.y + z * vector.z;
  }
  Vector of_point(const Vector& point) const { return of_direction(point) + origin; }

  /// First `inner`, then this one.
  Transform operator*(const Transform& inner) const {
    return {of_direction(inner.x), of_direction(inner.y), of_direction(inner.z),
            of_point(inner.origin)};
  }

  /// By how much it multiplies volumes; negative for a mirror.
  double determinant() const { return dot(x, cross(y, z)); }

  /// The determinant must not be 0.
  Transform inverse() const {
    const Vector first = cross(y, z) / determinant();
    const Vector second = cross(z, x) / determinant();
    const Vector third = cross(x, y) / determinant();
    Transform back = {
        {first.x, second.x, third.x}, {first.y, second.y, third.y}, {first.z, second.z, third.z}};
    back.origin = back.of_direction(origin) * -1;
    return back;
  }
};

}  // namespace stepdb::space
