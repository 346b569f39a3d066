#include "shape/mesh/editing.hpp"

#include <map>
#include <set>
#include <span>
#include <unordered_map>

namespace stepdb::shape {
namespace {

using space::Vector;

Place size_as_place(const auto& list) {
  return static_cast<Place>(list.size());
}

std::span<Triangle> triangles_of(Mesh& mesh, const Span& face) {
  return std::span(mesh.triangles).subspan(face.first, face.end - face.first);
}

Vector at_length_one(const Vector& vector) {
  return std::isnormal(length(vector)) ? vector / length(vector) : Vector{0, 0, 1};
}

void append_spans(std::vector<Span>& spans, const std::vector<Span>& more, Place offset) {
  for (Span span : more) {
    span.first += offset;
    span.end += offset;
    spans.push_back(span);
  }
}

/// Triangles that meet at a flatter angle than this, of 35 degrees, are taken for one curved face.
constexpr double crease_cosine = 0.82;

/// The lines of a tessellation: its borders, its creases, and where one face meets another.
void add_creases(Mesh& mesh, const Body& body, const std::vector<Vector>& normals) {
  std::vector<Place> first_face(body.edges.size(), nowhere);
  std::vector<bool> is_smooth(body.edges.size());
  for (Place face = 0; face < body.faces.size(); ++face) {
    for (const EdgeUse use : body.faces[face].loops.front().edges) {
      const Place other = std::exchange(first_face[use.edge], face);
      if (other == nowhere) continue;
      // In a faceted body, each triangle has a number of its own.
      is_smooth[use.edge] =
          dot(normals[face], normals[other]) > crease_cosine &&
          (body.form == BodyForm::faceted || body.faces[face].number == body.faces[other].number);
    }
  }
  for (std::size_t edge = 0; edge < body.edges.size(); ++edge) {
    if (is_smooth[edge]) continue;
    mesh.segments.push_back(
        {body.vertices[body.edges[edge].start].point, body.vertices[body.edges[edge].end].point});
  }
  mesh.edges.push_back({0, 0, size_as_place(mesh.segments)});
}

}  // namespace

void append(Mesh& mesh, const Mesh& piece, const space::Transform& placement) {
  const Place first_point = size_as_place(mesh.points);
  append_spans(mesh.faces, piece.faces, size_as_place(mesh.triangles));
  append_spans(mesh.edges, piece.edges, size_as_place(mesh.segments));
  for (const Vector& point : piece.points) mesh.points.push_back(placement.of_point(point));
  for (const Vector& normal : piece.normals)
    mesh.normals.push_back(at_length_one(placement.of_direction(normal)));
  const bool is_mirror = placement.determinant() < 0;
  for (Triangle triangle : piece.triangles) {
    for (Place& corner : triangle) corner += first_point;
    if (is_mirror) std::swap(triangle[1], triangle[2]);
    mesh.triangles.push_back(triangle);
  }
  for (const Segment& segment : piece.segments)
    mesh.segments.push_back({placement.of_point(segment[0]), placement.of_point(segment[1])});
}

space::Box box_of(const Mesh& mesh) {
  space::Box box;
  for (const Vector& point : mesh.points) box.add(point);
  for (const Segment& segment : mesh.segments) {
    for (const Vector& end : segment) box.add(end);
  }
  return box;
}

Mesh mesh_of_triangles(const Body& body) {
  // A cone's tip has a normal for each triangle, and searching them all would take quadratic time.
  constexpr std::ptrdiff_t most_tried = 8;
  Mesh mesh;
  std::vector<Vector> normals;
  std::map<Place, std::vector<Place>> points_at;  // By vertex, within the current face.
  for (const Face& face : body.faces) {
    if (mesh.faces.empty() || mesh.faces.back().number != face.number) {
      mesh.faces.push_back({face.number, size_as_place(mesh.triangles)});
      points_at.clear();
    }
    const std::vector<EdgeUse>& sides = face.loops.front().edges;
    const auto corner = [&](int i) { return body.vertices[body.start_of(sides[i])].point; };
    const Vector weighted = cross(corner(1) - corner(0), corner(2) - corner(0));
    const Vector normal = normals.emplace_back(at_length_one(weighted));
    Triangle& triangle = mesh.triangles.emplace_back();
    for (int i = 0; i < 3; ++i) {
      std::vector<Place>& known = points_at[body.start_of(sides[i])];
      auto alike = std::find_if(
          known.end() - std::min(std::ssize(known), most_tried), known.end(), [&](Place point) {
            return dot(at_length_one(mesh.normals[point]), normal) > crease_cosine;
          });
      if (alike == known.end()) {
        alike = known.insert(alike, size_as_place(mesh.points));
        mesh.points.push_back(corner(i));
        mesh.normals.emplace_back();
      }
      mesh.normals[*alike] += weighted;
      triangle.at(i) = *alike;
    }
    mesh.faces.back().end = size_as_place(mesh.triangles);
  }
  add_creases(mesh, body, normals);
  return mesh;
}

void mend_normals(Mesh& mesh) {
  std::vector<Vector> own(mesh.points.size());
  for (const Triangle& triangle : mesh.triangles) {
    for (const Place corner : triangle) own[corner] += mesh.normal_of(triangle);
  }
  for (std::size_t point = 0; point < own.size(); ++point) {
    Vector& normal = mesh.normals[point];
    const bool agrees = dot(normal, own[point]) > 0.2 * length(normal) * length(own[point]);
    normal = at_length_one(agrees ? normal : own[point]);
  }
}

void turn_outward(Mesh& mesh, const Shell& shell) {
  if (!shell.bounds_solid() || mesh.points.empty()) return;
  double volume = 0;
  for (const Span& face : mesh.faces) {
    if (face.shell != shell.number) continue;
    for (const Triangle& triangle : triangles_of(mesh, face))
      volume += dot(mesh.normal_of(triangle), mesh.points[triangle[0]] - mesh.points.front());
  }
  if ((volume < 0) == (shell.role == ShellRole::void_)) return;
  for (const Span& face : mesh.faces) {
    if (face.shell != shell.number) continue;
    std::set<Place> corners;
    for (Triangle& triangle : triangles_of(mesh, face)) {
      std::swap(triangle[1], triangle[2]);
      corners.insert(triangle.begin(), triangle.end());
    }
    for (const Place corner : corners) mesh.normals[corner] = mesh.normals[corner] * -1;
  }
}

void add_back(Mesh& mesh, std::size_t face) {
  Span back = mesh.faces[face];
  std::map<Place, Place> twins;
  for (Place each = back.first; each < back.end; ++each) {
    Triangle triangle = mesh.triangles[each];
    for (Place& corner : triangle) {
      const auto [twin, is_new] = twins.try_emplace(corner, size_as_place(mesh.points));
      if (is_new) {
        mesh.points.push_back(Vector(mesh.points[corner]));
        mesh.normals.push_back(mesh.normals[corner] * -1);
      }
      corner = twin->second;
    }
    mesh.triangles.push_back({triangle[0], triangle[2], triangle[1]});
  }
  back.first = size_as_place(mesh.triangles) - (back.end - back.first);
  back.end = size_as_place(mesh.triangles);
  mesh.faces.push_back(back);
}

Mesh coarsened(const Mesh& mesh, int cells) {
  const space::Box box = box_of(mesh);
  if (!std::isnormal(box.diagonal())) return mesh;
  const auto cell_of = [&](const Vector& point) {
    const Vector steps = (point - box.low) * (cells / box.diagonal());
    const auto side = static_cast<std::uint64_t>(cells) + 1;
    const auto whole = [](double step) { return static_cast<std::uint64_t>(step); };
    return (whole(steps.x) * side + whole(steps.y)) * side + whole(steps.z);
  };
  // Each cell keeps its first point. The ends of edges go first, so that corners stay sharp.
  std::unordered_map<std::uint64_t, Vector> kept;
  const auto keep = [&](const Vector& point) {
    return kept.try_emplace(cell_of(point), point).first->second;
  };
  for (const Span& edge : mesh.edges) {
    if (edge.first != edge.end) keep(mesh.segments[edge.first][0]);
  }

  Mesh coarse;
  for (Span edge : mesh.edges) {
    const auto segments = std::span(mesh.segments).subspan(edge.first, edge.end - edge.first);
    edge.first = size_as_place(coarse.segments);
    for (const Segment& segment : segments) {
      const Segment moved = {keep(segment[0]), keep(segment[1])};
      if (moved[0] != moved[1]) coarse.segments.push_back(moved);
    }
    edge.end = size_as_place(coarse.segments);
    coarse.edges.push_back(edge);
  }
  for (Span face : mesh.faces) {
    const auto triangles = std::span(mesh.triangles).subspan(face.first, face.end - face.first);
    face.first = size_as_place(coarse.triangles);
    std::map<std::uint64_t, Place> places;
    for (Triangle triangle : triangles) {
      const auto cell = [&](int i) { return cell_of(mesh.points[triangle.at(i)]); };
      if (cell(0) == cell(1) || cell(1) == cell(2) || cell(2) == cell(0)) continue;
      for (Place& corner : triangle) {
        const auto [place, is_new] =
            places.try_emplace(cell_of(mesh.points[corner]), size_as_place(coarse.points));
        if (is_new) {
          coarse.points.push_back(keep(mesh.points[corner]));
          coarse.normals.push_back(mesh.normals[corner]);
        }
        corner = place->second;
      }
      coarse.triangles.push_back(triangle);
    }
    face.end = size_as_place(coarse.triangles);
    coarse.faces.push_back(face);
  }
  return coarse;
}

}  // namespace stepdb::shape
