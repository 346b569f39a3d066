#include "shape/protocol/protocol.hpp"

#include <cereal/archives/binary.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/variant.hpp>
#include <cereal/types/vector.hpp>

#include <sstream>
#include <type_traits>

namespace cereal {

// Both sides are built together and run on one machine, so what holds no pointer goes as its bytes.
template <typename Archive, typename Plain>
requires(std::is_aggregate_v<Plain>&& std::is_trivially_copyable_v<Plain>) void serialize(
    Archive& archive, Plain& plain) {
  archive(binary_data(&plain, sizeof plain));
}

}  // namespace cereal

namespace stepdb::shape {

template <typename Archive>
void serialize(Archive& archive, Knots& knots) {
  archive(knots.degree, knots.values, knots.multiplicities);
}

template <typename Archive>
void serialize(Archive& archive, SplineCurve& spline) {
  archive(spline.knots, spline.poles, spline.weights);
}

template <typename Archive>
void serialize(Archive& archive, CompositeCurve& composite) {
  archive(composite.segments);
}

template <typename Archive>
void serialize(Archive& archive, Curve& curve) {
  archive(curve.number, curve.form);
}

template <typename Archive>
void serialize(Archive& archive, SplineSurface& spline) {
  archive(spline.u, spline.v, spline.rows, spline.poles, spline.weights);
}

template <typename Archive>
void serialize(Archive& archive, Surface& surface) {
  archive(surface.number, surface.placement_number, surface.form);
}

template <typename Archive>
void serialize(Archive& archive, Loop& loop) {
  archive(loop.bound, loop.is_outer, loop.edges, loop.vertex);
}

template <typename Archive>
void serialize(Archive& archive, Face& face) {
  archive(face.number, face.surface, face.same_sense, face.loops);
}

template <typename Archive>
void serialize(Archive& archive, Body& body) {
  archive(body.number, body.form, body.has_length_unit, body.uncertainty, body.curves,
          body.surfaces, body.vertices, body.edges, body.faces, body.shells);
}

template <typename Archive>
void serialize(Archive& archive, Question& question) {
  archive(question.job, question.enclosing_shells, question.placements, question.fineness,
          question.curves);
}

template <typename Archive>
void serialize(Archive& archive, Refusal& refusal) {
  archive(refusal.instance, refusal.cause);
}

template <typename Archive>
void serialize(Archive& archive, Mesh& mesh) {
  archive(mesh.points, mesh.normals, mesh.triangles, mesh.faces, mesh.segments, mesh.edges);
}

template <typename Archive>
void serialize(Archive& archive, Answer& answer) {
  archive(answer.refusals, answer.diagonal, answer.gaps, answer.reversed_edges, answer.face_faults,
          answer.inward_shells, answer.masses, answer.boxes, answer.mesh);
}

namespace {

template <typename... Values>
std::string bytes_of(const Values&... values) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(values...);
  return std::move(stream).str();
}

template <typename... Values>
void read_from(const std::string& bytes, Values&... values) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  archive(values...);
}

}  // namespace

std::string encode(const Question& question, const Body& body) {
  return bytes_of(question, body);
}

std::string encode(const Answer& answer) {
  return bytes_of(answer);
}

void decode(const std::string& bytes, Question& question, Body& body) {
  read_from(bytes, question, body);
}

void decode(const std::string& bytes, Answer& answer) {
  read_from(bytes, answer);
}

}  // namespace stepdb::shape
