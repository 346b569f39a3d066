#include "measure/expectation.hpp"

#include <algorithm>

namespace stepdb::measure {
namespace {

using space::Vector;

/// The practice puts a notional solid at this point of each child.
constexpr Vector notional_point = {10, 10, 10};

std::vector<double> numbers_of(const Vector& point) {
  return {point.x, point.y, point.z};
}

Expectation expected_of_shape(Property property, const Totals& totals) {
  const Gaps& gaps = totals.gaps;
  Expectation expected{.diagonal = totals.extent.box.diagonal(), .gap = gaps.contents};
  const auto needs = [&](const std::string& gap) {
    if (expected.gap.empty()) expected.gap = gap;
  };
  const auto add = [&](const Mass& mass, const char* note = "", bool departs = false) {
    if (dimension_of(property) > 1) {
      expected.readings.push_back({{mass.size}, note, departs});
    } else if (const auto centroid = mass.centroid()) {
      expected.readings.push_back({numbers_of(*centroid), note, departs});
    }
  };
  const bool has_solids = totals.solids != 0;
  const Mass faces = totals.solids_area + totals.surfaces_area;
  if (dimension_of(property) == 1) needs(gaps.places);
  switch (property) {
    case Property::volume:
      needs(gaps.solids);
      add(totals.volume);
      break;
    case Property::area:
    case Property::wetted_area:
      needs(has_solids ? gaps.solids : gaps.surfaces);
      add(has_solids ? totals.solids_area : faces);
      if (gaps.surfaces.empty()) add(faces, "it takes in the faces that bound no solid");
      break;
    case Property::centroid:
      needs(has_solids ? gaps.solids : gaps.surfaces);
      add(has_solids ? totals.volume : faces);
      if (totals.weight)
        add(*totals.weight, "it is the centre of mass, by the stated densities", true);
      break;
    case Property::surfaces_area:
    case Property::surfaces_centroid:
      needs(gaps.surfaces);
      add(totals.surfaces_area);
      break;
    case Property::tessellated_area:
    case Property::tessellated_centroid:
      needs(gaps.solids);
      needs(gaps.surfaces);
      add(faces);
      break;
    default:
      needs(why_no_box(totals));
      if (const auto box = box_of(totals))
        expected.readings.push_back({std::vector<double>(box->begin(), box->end())});
  }
  if (!expected.gap.empty()) expected.readings.clear();
  return expected;
}

/// Creo states the values of a body of several lumps on an aspect that holds only the last of them.
bool may_stand_for_more(const Statement& statement, const Target& target,
                        const std::vector<Totals>& totals) {
  return statement.subject.of("shape_aspect", "description")
             .text()
             .starts_with("solid data associated with") &&
         !is_of_tessellation(statement.property) &&
         totals[target.part.value_or(0)].solids > totals[target.figure.value_or(0)].solids;
}

bool encloses(const std::vector<double>& outer, const std::vector<double>& inner, double slack) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (inner[axis] < outer[axis] - slack || inner[axis + 3] > outer[axis + 3] + slack)
      return false;
  }
  return true;
}

/// Whether a face can reach beyond the box of its edges, as a dome does.
bool can_bulge(const mapping::Node& surface) {
  return !surface.is("plane") && !surface.is("cylindrical_surface") &&
         !surface.is("conical_surface") && !surface.is("surface_of_linear_extrusion");
}

}  // namespace

Expectations::Expectations(const Subject& subject, const std::vector<Totals>& totals,
                           double tolerance)
    : assembly_(subject.assembly),
      totals_(totals),
      tolerance_(tolerance),
      children_(assembly_.parts.size()) {
  for (const structure::Occurrence& occurrence : assembly_.occurrences) {
    Children& children = children_[occurrence.parent];
    const space::Transform placement = occurrence.placement.value_or(space::Transform());
    children.count += 1;
    children.quantity += occurrence.quantity;
    children.are_placed &= occurrence.placement.has_value();
    children.origins += placement.origin;
    children.offsets += placement.of_direction(notional_point);
    children.around.add(placement.origin);
    children.around.add(placement.of_point(notional_point));
  }
  for (const auto& population : subject.populations) {
    has_bulging_faces_ |= std::ranges::any_of(instances_of(*population, "surface"), can_bulge);
    has_supplemental_geometry_ |=
        !instances_of(*population, "constructive_geometry_representation").empty();
  }
}

Expectation Expectations::of_assembly(const Statement& statement, std::size_t part) const {
  const std::size_t parent = assembly_.stands_for[part];
  if (!assembly_.parts[parent].missing_file.empty()) return {.gap = totals_[part].gaps.contents};
  const Children& children = children_[parent];
  if (statement.property == Property::children)
    return {{{{children.count}}, {{children.quantity}, "each use counts with its quantity"}}};
  if (children.count == 0) return {};
  if (!children.are_placed) return {.gap = "a child has no placement"};
  const auto mean = [&](double millimetres) {
    return numbers_of((children.origins + children.offsets * millimetres) / children.count);
  };
  return {{{mean(statement.factor.value_or(1))}, {mean(1), "the notional point is in millimetres"}},
          children.around.diagonal()};
}

Expectation Expectations::of(const Statement& statement, const Target& target) const {
  const std::size_t part = target.part.value_or(0);
  if (is_of_assembly(statement.property)) return of_assembly(statement, part);
  Expectation expected =
      expected_of_shape(statement.property, totals_[target.figure.value_or(part)]);
  if (expected.gap.empty() && may_stand_for_more(statement, target, totals_)) {
    for (const Reading& whole : expected_of_shape(statement.property, totals_[part]).readings)
      expected.readings.push_back({whole.numbers, "it is of all the part's solids", true});
  }
  return expected;
}

std::string Expectations::excuse_for(const Statement& statement, const Target& target,
                                     const std::vector<double>& stated,
                                     const std::vector<double>& computed) const {
  const Totals& totals = totals_[target.figure.value_or(0)];
  const bool may_be_supplemented =
      has_supplemental_geometry_ && !statement.subject.is("shape_aspect");
  const char* const of_supplement = "it may take in supplemental geometry, which is not measured";
  // Which of a part's solids make up one of several bodies, the file does not say.
  if (may_stand_for_more(statement, target, totals_) && totals_[target.part.value_or(0)].solids > 2)
    return "it may be of a body that has more of the part's solids than the aspect names";
  switch (statement.property) {
    case Property::wetted_area:
      return totals.has_voids && stated < computed
                 ? "it leaves out the faces of voids, which the computed area has"
                 : "";
    case Property::surfaces_area:
      return may_be_supplemented && stated > computed ? of_supplement : "";
    case Property::surfaces_centroid:
      return may_be_supplemented ? of_supplement : "";
    case Property::box:
      return excuse_for_box(totals, totals.has_curves || may_be_supplemented, has_bulging_faces_,
                            stated, computed);
    case Property::tessellated_box:
      return excuse_for_box(totals, totals.has_curves, false, stated, computed);
    default:
      return "";
  }
}

std::string Expectations::excuse_for_box(const Totals& totals, bool may_be_larger,
                                         bool may_be_smaller, const std::vector<double>& stated,
                                         const std::vector<double>& computed) const {
  const double slack = totals.extent.box.diagonal() * tolerance_ / 100;
  if (may_be_larger && (computed.empty() || encloses(stated, computed, slack)))
    return "it may take in curves, points or supplemental geometry, which are not measured";
  if (may_be_smaller && !computed.empty() && encloses(computed, stated, slack))
    return "it may be the box of the edges alone, as the practice allows, and faces bulge";
  return "";
}

}  // namespace stepdb::measure
