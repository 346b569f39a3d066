#pragma once

#include <array>

// The names of the shape rules. Those of ISO 10303-59 are spelt as AP242 declares them.

namespace stepdb::shape::criteria {

constexpr const char* open_loop = "open_edge_loop";
constexpr const char* open_shell = "open_closed_shell";
constexpr const char* disconnected = "disconnected_face_set";
constexpr const char* non_manifold_edge = "non_manifold_at_edge";
constexpr const char* non_manifold_vertex = "non_manifold_at_vertex";
constexpr const char* adjacent_normals = "inconsistent_adjacent_face_normals";
constexpr const char* vertex_off_edge = "gap_between_vertex_and_edge";
constexpr const char* vertex_off_surface = "gap_between_vertex_and_base_surface";
constexpr const char* edge_off_surface = "gap_between_edge_and_base_surface";
constexpr const char* edge_direction = "inconsistent_edge_and_curve_directions";
constexpr const char* face_normal = "inconsistent_face_and_surface_normals";
constexpr const char* shell_normal = "inconsistent_face_and_closed_shell_normals";
constexpr const char* void_normal = "wrongly_oriented_void";
constexpr const char* misplaced_loop = "wrongly_placed_loop";
constexpr const char* spline_curve = "erroneous_b_spline_curve_definition";
constexpr const char* spline_surface = "erroneous_b_spline_surface_definition";

// The standard has no criterion for these.
constexpr const char* euler = "inconsistent_euler_characteristic";
constexpr const char* tessellation = "erroneous_tessellation";
constexpr const char* length_unit = "missing_length_unit";
constexpr const char* unchecked = "unchecked_shape";

constexpr std::array all = {
    open_loop,        open_shell,      disconnected,       non_manifold_edge, non_manifold_vertex,
    adjacent_normals, vertex_off_edge, vertex_off_surface, edge_off_surface,  edge_direction,
    face_normal,      shell_normal,    void_normal,        misplaced_loop,    spline_curve,
    spline_surface,   euler,           tessellation,       length_unit,       unchecked};

}  // namespace stepdb::shape::criteria
