// Where two faces divide their common edge differently, the sides that have no partner run round a
// sliver. Each such ring is cut into triangles, the shortest diagonal first, which zips it up.

#include <map>
#include <set>

#include "shape/mesh/editing.hpp"

namespace stepdb::shape {
namespace {

using space::Vector;

/// A triangle's side that no other triangle has the other way round.
struct OpenSide {
  Place start = 0;  ///< A point of the mesh.
  Place face = 0;
  Place from = 0;  ///< These two are joints.
  Place to = 0;
};

/// Points of several faces that are in one place.
class Joints {
 public:
  explicit Joints(double tolerance) : tolerance_(tolerance) {}

  /// Moves the point onto its joint, so that a reader who compares numbers finds them equal.
  Place join(Vector& point) {
    const auto cell_at = [&](double x, double y, double z) {
      const auto step = [&](double at, double off) {
        return std::floor(at / (4 * tolerance_) + off);
      };
      return std::array{step(point.x, x), step(point.y, y), step(point.z, z)};
    };
    for (int corner = 0; corner < 8; ++corner) {
      const auto off = [&](int bit) { return (corner & bit) != 0 ? 0.25 : -0.25; };
      const auto [first, last] = by_cell_.equal_range(cell_at(off(1), off(2), off(4)));
      for (auto each = first; each != last; ++each) {
        if (length(points[each->second] - point) > tolerance_) continue;
        point = points[each->second];
        return each->second;
      }
    }
    points.push_back(point);
    return by_cell_.emplace(cell_at(0, 0, 0), static_cast<Place>(points.size() - 1))->second;
  }

  std::vector<Vector> points;

 private:
  double tolerance_;
  std::multimap<std::array<double, 3>, Place> by_cell_;
};

/// Takes sides in, and lets two that run against each other cancel.
class Sides {
 public:
  void add(const OpenSide& side) {
    if (side.from == side.to) return;
    const auto partner = open.find({side.to, side.from});
    if (partner == open.end()) {
      open.emplace(std::pair(side.from, side.to), side);
    } else {
      open.erase(partner);
    }
  }

  std::multimap<std::pair<Place, Place>, OpenSide> open;
};

Sides open_sides_of(Mesh& mesh, Joints& joints) {
  Sides all;
  for (Place face = 0; face < mesh.faces.size(); ++face) {
    Sides own;
    for (Place each = mesh.faces[face].first; each < mesh.faces[face].end; ++each) {
      const Triangle& triangle = mesh.triangles[each];
      for (int i = 0; i < 3; ++i)
        own.add({triangle.at(i), face, triangle.at(i), triangle.at((i + 1) % 3)});
    }
    for (const auto& [ends, side] : own.open) {
      all.add({side.start, face, joints.join(mesh.points[side.from]),
               joints.join(mesh.points[side.to])});
    }
  }
  return all;
}

/// Where cracks touch, each is left by the side that turns back most: its own other bank.
std::vector<OpenSide> take_ring(Sides& sides, const std::vector<Vector>& joints) {
  constexpr int most_tried = 16;
  const auto direction_of = [&](const OpenSide& side) {
    return (joints[side.to] - joints[side.from]) / length(joints[side.to] - joints[side.from]);
  };
  std::vector<OpenSide> ring = {sides.open.begin()->second};
  sides.open.erase(sides.open.begin());
  while (true) {
    const OpenSide& last = ring.back();
    const auto onward = [&](const OpenSide& next) {
      return dot(direction_of(last), direction_of(next));
    };
    double least = last.to == ring.front().from ? onward(ring.front()) : 2;
    auto chosen = sides.open.end();
    auto each = sides.open.lower_bound({last.to, 0});
    for (int tried = 0;
         each != sides.open.end() && each->second.from == last.to && tried < most_tried;
         ++each, ++tried) {
      if (onward(each->second) >= least) continue;
      least = onward(each->second);
      chosen = each;
    }
    if (chosen == sides.open.end()) return ring;
    ring.push_back(chosen->second);
    sides.open.erase(chosen);
  }
}

/// Triples of places in `ring`. None if it is a hole, and no crack.
std::vector<Triangle> filling_of(const std::vector<OpenSide>& ring,
                                 const std::vector<Vector>& joints, double widest) {
  if (ring.back().to != ring.front().from) return {};
  const auto size = static_cast<Place>(ring.size());
  const auto point = [&](Place place) { return joints[ring[place].from]; };
  std::vector<Place> before(size);
  std::vector<Place> after(size);
  const auto diagonal_at = [&](Place place) {
    return std::pair(length(point(after[place]) - point(before[place])), place);
  };
  double girth = 0;
  std::set<std::pair<double, Place>> by_diagonal;
  for (Place place = 0; place < size; ++place) {
    before[place] = (place + size - 1) % size;
    after[place] = (place + 1) % size;
    by_diagonal.insert(diagonal_at(place));
    girth += length(point(after[place]) - point(place));
  }
  std::vector<Triangle> filling;
  double area = 0;
  while (by_diagonal.size() > 2) {
    const Place tip = by_diagonal.extract(by_diagonal.begin()).value().second;
    const Place left = before[tip];
    const Place right = after[tip];
    filling.push_back({right, tip, left});
    area += length(cross(point(left) - point(tip), point(right) - point(tip))) / 2;
    by_diagonal.erase(diagonal_at(left));
    by_diagonal.erase(diagonal_at(right));
    after[left] = right;
    before[right] = left;
    by_diagonal.insert({diagonal_at(left), diagonal_at(right)});
  }
  return area <= widest * girth / 2 ? filling : std::vector<Triangle>();
}

}  // namespace

std::size_t close_cracks(Mesh& mesh, double widest) {
  if (!std::isnormal(widest / 4000)) return 0;
  Joints joints(widest / 4000);
  Sides sides = open_sides_of(mesh, joints);
  std::size_t left_open = 0;
  std::map<Place, std::vector<Triangle>> by_face;
  while (!sides.open.empty()) {
    const std::vector<OpenSide> ring = take_ring(sides, joints.points);
    const std::vector<Triangle> filling = filling_of(ring, joints.points, widest);
    if (filling.empty()) left_open += ring.size();
    for (const Triangle& places : filling) {
      // The tip's face takes it, with points of its own that are shaded as the tip is.
      const OpenSide& tip = ring[places[1]];
      Triangle& triangle = by_face[tip.face].emplace_back();
      for (int i = 0; i < 3; ++i) {
        triangle.at(i) = static_cast<Place>(mesh.points.size());
        mesh.points.push_back(joints.points[ring[places.at(i)].from]);
        mesh.normals.push_back(Vector(mesh.normals[tip.start]));
      }
    }
  }

  // Joining may have left a triangle with two corners in one place, as at a pole.
  const auto is_proper = [&](const Triangle& triangle) {
    const auto corner = [&](int i) { return mesh.points[triangle.at(i)]; };
    return corner(0) != corner(1) && corner(1) != corner(2) && corner(2) != corner(0);
  };
  std::vector<Triangle> triangles;
  for (Place place = 0; place < mesh.faces.size(); ++place) {
    Span& face = mesh.faces[place];
    const auto first = static_cast<Place>(triangles.size());
    std::copy_if(mesh.triangles.begin() + face.first, mesh.triangles.begin() + face.end,
                 std::back_inserter(triangles), is_proper);
    std::ranges::copy_if(by_face[place], std::back_inserter(triangles), is_proper);
    face.first = first;
    face.end = static_cast<Place>(triangles.size());
  }
  mesh.triangles = std::move(triangles);
  return left_open;
}

}  // namespace stepdb::shape
