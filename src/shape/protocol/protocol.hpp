#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "shape/body.hpp"
#include "shape/mass.hpp"
#include "shape/mesh/mesh.hpp"

// What the library asks the module, and what it hears. The module is a program of its own, so that
// only those who need Open CASCADE load it, and so that no file can make it take the caller down.
//
// They talk over a socket. A message is its size, as 8 bytes, and then so many bytes. The module
// sends an empty one when it has started, and as a sign of life while it works. It words nothing
// but the kernel's complaints: the library makes findings of its answers.

namespace stepdb::shape {

/// The module's one argument. It refuses any other, as it may come from another release.
constexpr const char* protocol_name = "stepdb-shape-2";
constexpr int module_socket = 3;

struct Question {
  enum class Job : std::uint8_t { check, measure, mesh, draw };
  Job job = Job::check;
  std::vector<Place> enclosing_shells;       ///< To check: those that have an inside.
  std::vector<space::Transform> placements;  ///< To measure: those under which a box is wanted.
  Fineness fineness;                         ///< To mesh the body, or to draw curves.
  std::vector<Place> curves;                 ///< To draw.
};

/// A distance above the uncertainty between two of a vertex, an edge and a face.
struct Gap {
  Place vertex = nowhere;
  Place edge = nowhere;
  Place face = nowhere;
  double size = 0;
};

struct FaceFault {
  enum class Kind : std::uint8_t {
    inside_out,     ///< Its loops run against its surface's normal.
    unbounded,      ///< Its loops go round its surface in such ways that they enclose nothing.
    reversed_hole,  ///< `loop` lies within the outer one, and runs the same way.
    stray_loop,     ///< `loop` lies outside the outer one.
  };
  Kind kind = Kind::inside_out;
  Place face = 0;
  Place loop = 0;
};

/// Open CASCADE refused the geometry of an edge, a face or a shell.
struct Refusal {
  Number instance = 0;
  std::string cause;
};

struct Answer {
  std::vector<Refusal> refusals;

  double diagonal = 0;
  std::vector<Gap> gaps;
  std::vector<Place> reversed_edges;
  std::vector<FaceFault> face_faults;
  std::vector<Place> inward_shells;  ///< Of those that enclose: voids should be, and no others.

  std::vector<Mass> masses;  ///< By shell.
  std::vector<space::Box> boxes;

  Mesh mesh;
};

std::string encode(const Question& question, const Body& body);
std::string encode(const Answer& answer);
/// These throw a std::exception for bytes that encode() did not write.
void decode(const std::string& bytes, Question& question, Body& body);
void decode(const std::string& bytes, Answer& answer);

}  // namespace stepdb::shape
