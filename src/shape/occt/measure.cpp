#include <BRepAdaptor_Surface.hxx>
#include <BRepGProp_Domain.hxx>
#include <BRepGProp_Face.hxx>
#include <BRepGProp_Sinert.hxx>
#include <BRepGProp_Vinert.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

#include "shape/occt/convert.hpp"
#include "shape/occt/extent.hpp"
#include "shape/occt/jobs.hpp"
#include "shape/occt/trimmed_face.hpp"

namespace stepdb::shape::occt {
namespace {

/// The relative error that an integral over one face may have.
constexpr double precision = 1e-5;

/// The integral and its moment. `Integral` is of the area, or of the volume of the pyramid that has
/// the face for its base and `tip` for its tip.
template <typename Integral>
std::pair<double, space::Vector> integrate(const TopoDS_Face& face, const space::Vector& tip) {
  BRepGProp_Face surface(face);
  BRepGProp_Domain edges(face);
  Integral integral;
  integral.SetLocation(to_point(tip));
  integral.Perform(surface, edges, precision);
  return {integral.Mass(), to_vector(integral.CentreOfMass()) * integral.Mass()};
}

/// `visit` gets each trimmed face.
template <typename Visit>
std::optional<Mass> integrate_shell(Workpiece& work, const Shell& shell, const Visit& visit) {
  const space::Vector size = work.box.high - work.box.low;
  const space::Vector tip = work.box.low + size / 2;
  const space::Vector other_tip = tip + space::Vector{0.31 * size.x, 0.43 * size.y, 0.59 * size.z};
  Mass mass;
  double other_volume = 0;
  for (Place place = shell.first_face; place < shell.end_face; ++place) {
    const Face& face = work.body.faces[place];
    const bool is_done = work.attempt(face.number, [&] {
      const TopoDS_Shape pieces = trimmed_face(work, face);
      for (TopExp_Explorer each(pieces, TopAbs_FACE); each.More(); each.Next()) {
        const TopoDS_Face& piece = TopoDS::Face(each.Current());
        const auto [area, area_moment] = integrate<BRepGProp_Sinert>(piece, tip);
        const auto [volume, moment] = integrate<BRepGProp_Vinert>(piece, tip);
        // Loops that run against the normal give a negative area, and yet the right volume.
        mass += {volume, std::abs(area), moment, area_moment * (area < 0 ? -1 : 1)};
        other_volume += integrate<BRepGProp_Vinert>(piece, other_tip).first;
      }
      visit(pieces);
    });
    if (!is_done) return std::nullopt;
  }
  // If the faces close, any tip gives the same volume. So this shows a face that was trimmed
  // wrongly.
  if (shell.role != ShellRole::open_sheet &&
      !(std::abs(other_volume - mass.volume) <= std::abs(mass.volume) / 200)) {
    work.answer.refusals.push_back(
        {shell.number, "its faces, as Open CASCADE trims them, do not close to within 0.5%"});
    return std::nullopt;
  }
  return mass;
}

}  // namespace

std::optional<Mass> mass_of(Workpiece& work, const Shell& shell) {
  return integrate_shell(work, shell, [](const TopoDS_Shape&) {});
}

void measure(Workpiece& work, const std::vector<space::Transform>& placements) {
  Answer& answer = work.answer;
  for (const space::Transform& placement : placements) {
    work.attempt(work.body.number, [&] { answer.boxes.push_back(box_of_edges(work, placement)); });
  }
  for (const Shell& shell : work.body.shells) {
    if (!answer.refusals.empty()) return;
    const std::optional<Mass> mass = integrate_shell(
        work, shell, [&](const TopoDS_Shape& face) { add_bulges(face, placements, answer.boxes); });
    if (mass) answer.masses.push_back(*mass);
  }
}

}  // namespace stepdb::shape::occt
