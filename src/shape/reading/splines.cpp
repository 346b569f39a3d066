#include "shape/reading/splines.hpp"

#include <fmt/format.h>

#include <numeric>

#include "shape/criteria.hpp"
#include "shape/reading/values.hpp"

namespace stepdb::shape {
namespace {

using mapping::Node;

/// Knots one apart: `outer` times at both ends, and `inner` times between.
Knots even_knots(int degree, int spans, int outer, int inner) {
  Knots knots{degree, std::vector<double>(spans + 1), std::vector<int>(spans + 1, inner)};
  std::iota(knots.values.begin(), knots.values.end(), outer == 1 ? -degree : 0);
  knots.multiplicities.front() = knots.multiplicities.back() = outer;
  return knots;
}

class SplineReader {
 public:
  SplineReader(const Node& spline, bool is_surface, Faults& faults)
      : spline_(spline), is_surface_(is_surface), faults_(faults) {}

  /// `prefix` is that of the attributes for one direction of a surface: "u_" or "v_".
  Knots knots(const std::string& prefix, std::size_t pole_count) const {
    const auto poles = static_cast<int>(pole_count);
    const std::int64_t written = spline_[prefix + "degree"].integer().value_or(0);
    if (written < 1 || written >= poles) {
      reject(fmt::format("its {}degree is {}, for {} control points", prefix, written, poles));
    }
    const auto degree = static_cast<int>(written);
    if (is("b_spline", "_with_knots")) return written_knots(prefix, degree, poles);
    if (is("uniform")) return even_knots(degree, poles + degree, 1, 1);
    if (is("quasi_uniform")) return even_knots(degree, poles - degree, degree + 1, 1);
    if (!is("bezier")) reject("it has no knots");
    if ((poles - 1) % degree != 0) {
      reject(fmt::format("{} control points make no Bézier pieces of degree {}", poles, degree));
    }
    return even_knots(degree, (poles - 1) / degree, degree + 1, degree);
  }

  bool is_rational() const { return is("rational_b_spline"); }

  void add_weights(const Node& row, std::size_t pole_count, std::vector<double>& weights) const {
    const std::vector<Node> items = row.items();
    if (items.size() != pole_count) {
      reject(fmt::format("it has {} weights for {} control points", items.size(), pole_count));
    }
    for (const Node& item : items) {
      weights.push_back(item.real().value_or(0));
      if (weights.back() <= 0) reject("one of its weights is not positive");
    }
  }

  [[noreturn]] void reject(const std::string& cause) const {
    const std::string message = fmt::format("{} defines no {}: {}", title(), noun(), cause);
    faults_.add(rule(), Severity::error, spline_.number(), message);
    throw AlreadyReported(message);
  }

 private:
  const char* noun() const { return is_surface_ ? "surface" : "curve"; }
  const char* rule() const {
    return is_surface_ ? criteria::spline_surface : criteria::spline_curve;
  }
  std::string title() const { return fmt::format("B-spline #{}", spline_.number()); }
  bool is(std::string_view before, std::string_view after = "") const {
    return spline_.is(fmt::format("{}_{}{}", before, noun(), after));
  }

  Knots written_knots(const std::string& prefix, int degree, int poles) const {
    const std::vector<Node> values = spline_[prefix + "knots"].items();
    const std::vector<Node> counts =
        spline_[is_surface_ ? prefix + "multiplicities" : "knot_multiplicities"].items();
    if (values.size() != counts.size() || values.size() < 2) {
      reject(fmt::format("it has {} {}knots and {} multiplicities", values.size(), prefix,
                         counts.size()));
    }
    Knots knots{degree};
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = values[i].real().value_or(NAN);
      const std::int64_t count = counts[i].integer().value_or(0);
      if (std::isnan(value) || (i > 0 && value < knots.values.back()))
        reject(fmt::format("its {}knots do not ascend", prefix));
      if (i == 0 || value > knots.values.back()) {
        knots.values.push_back(value);
        knots.multiplicities.push_back(0);
      }
      if (count < 1 || count > degree + 1 - knots.multiplicities.back())
        reject(fmt::format("a multiplicity does not suit the {}degree {}", prefix, degree));
      knots.multiplicities.back() += static_cast<int>(count);
    }
    require_fit(knots, prefix, poles);
    if (knots.values.size() != values.size()) {
      faults_.add(rule(), Severity::warning, spline_.number(),
                  title() + " lists a knot twice, where it should raise its multiplicity");
    }
    return knots;
  }

  void require_fit(const Knots& knots, const std::string& prefix, int poles) const {
    const std::vector<int>& counts = knots.multiplicities;
    const std::int64_t sum = std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
    if (sum != std::int64_t{poles} + knots.degree + 1) {
      reject(fmt::format("{} control points of {}degree {} take {} knots, and it has {}", poles,
                         prefix, knots.degree, poles + knots.degree + 1, sum));
    }
    for (std::size_t i = 1; i + 1 < counts.size(); ++i) {
      if (counts[i] > knots.degree)
        reject(fmt::format("it is torn at the {}knot {}", prefix, knots.values[i]));
    }
  }

  Node spline_;
  bool is_surface_;
  Faults& faults_;
};

void add_poles(const Node& owner, const std::vector<Node>& points, double millimetres,
               std::vector<space::Vector>& poles) {
  for (const Node& point : points) {
    if (!point) throw bad_attribute(owner, "control_points_list");
    poles.push_back(position_of(point, millimetres));
  }
}

}  // namespace

SplineCurve read_spline_curve(const Node& curve, double millimetres, Faults& faults) {
  const SplineReader reader(curve, false, faults);
  SplineCurve spline;
  add_poles(curve, curve["control_points_list"].items(), millimetres, spline.poles);
  spline.knots = reader.knots("", spline.poles.size());
  if (reader.is_rational())
    reader.add_weights(curve["weights_data"], spline.poles.size(), spline.weights);
  return spline;
}

SplineSurface read_spline_surface(const Node& surface, double millimetres, Faults& faults) {
  const SplineReader reader(surface, true, faults);
  const std::vector<Node> rows = surface["control_points_list"].items();
  const std::size_t columns = rows.empty() ? 0 : rows.front().items().size();
  SplineSurface spline{reader.knots("u_", rows.size()), reader.knots("v_", columns),
                       static_cast<int>(rows.size())};
  for (const Node& row : rows) {
    const std::vector<Node> points = row.items();
    if (points.size() != columns) reader.reject("its rows of control points differ in length");
    add_poles(surface, points, millimetres, spline.poles);
  }
  if (!reader.is_rational()) return spline;
  const std::vector<Node> weights = surface["weights_data"].items();
  if (weights.size() != rows.size())
    reader.reject("it lacks a row of weights, or has one to spare");
  for (const Node& row : weights) reader.add_weights(row, columns, spline.weights);
  return spline;
}

SplineCurve read_polyline(const Node& polyline, double millimetres) {
  SplineCurve spline;
  add_poles(polyline, instances_in(polyline, "points"), millimetres, spline.poles);
  if (spline.poles.size() < 2) throw bad_attribute(polyline, "points");
  spline.knots = even_knots(1, static_cast<int>(spline.poles.size()) - 1, 2, 1);
  return spline;
}

}  // namespace stepdb::shape
