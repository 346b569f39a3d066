#pragma once

#include <set>
#include <string>
#include <vector>

#include "shape/body.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::shape {

/// Collects the findings about one body. Their lines are filled in later.
class Faults {
 public:
  void add(const char* rule, Severity severity, Number instance, std::string message);
  /// Says that something was not checked, and why.
  void add_unchecked(Number instance, const std::string& what, const std::string& reason);

  /// The first error, or what was first left unchecked; null if there is neither.
  const Finding* first_error() const;

  /// One cause can break thousands of edges. So past a few findings of a rule and a severity, the
  /// last one that is kept says how many more there are.
  std::vector<Finding> take();

 private:
  std::vector<Finding> findings_;
};

/// An error in a solid. A receiver takes the faces of a surface model one by one, so there the same
/// fault loses nothing.
inline Severity severity_in(const Shell& shell) {
  return shell.bounds_solid() ? Severity::error : Severity::warning;
}

/// What a gap, which is above the body's uncertainty, deserves.
Severity severity_of_gap(double gap, double diagonal);

/// "#1, #2, #3 and 4 more"
std::string numbers_text(const std::set<Number>& numbers);
/// "0.25 mm"
std::string length_text(const Body& body, double length);
/// "vertex #12 (point #13)", or "(1, 2, 3)" for the corner of a tessellation.
std::string vertex_text(const Body& body, Place vertex);
/// "edge #12", or "the side from ... to ...".
std::string edge_text(const Body& body, Place edge);

}  // namespace stepdb::shape
