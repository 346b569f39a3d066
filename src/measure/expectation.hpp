#pragma once

#include <string>
#include <vector>

#include "measure/layout.hpp"
#include "measure/totals.hpp"

// What a stated value should be. All that is known of how exporters differ in that stands here.

namespace stepdb::measure {

/// One way to understand a property, and what the model then gives.
struct Reading {
  std::vector<double> numbers;
  std::string note;      ///< How it differs from the first reading.
  bool departs = false;  ///< From the recommended practice.
};

struct Expectation {
  /// The first is the practice's. With none and no `gap`, the model has no such thing.
  std::vector<Reading> readings;
  double diagonal = 0;  ///< What the distance between two points is held against.
  std::string gap;      ///< Why the value is not known.
};

/// Each target that it is given has a part and a figure.
class Expectations {
 public:
  /// `subject` and `totals`, which are by figure, must outlive it.
  Expectations(const Subject& subject, const std::vector<Totals>& totals, double tolerance);

  Expectation of(const Statement& statement, const Target& target) const;

  /// Why a value that is not met may be right all the same: the exporter may have put something
  /// into it, or left something out, that cannot be worked out here.
  /// "" if there is none. Both values are in millimetres, and `computed` may be empty.
  std::string excuse_for(const Statement& statement, const Target& target,
                         const std::vector<double>& stated,
                         const std::vector<double>& computed) const;

 private:
  /// Sums over an assembly's direct uses.
  struct Children {
    double count = 0;
    double quantity = 0;
    bool are_placed = true;
    space::Vector origins;
    space::Vector offsets;  ///< From there to the notional points, in millimetres.
    space::Box around;      ///< Both.
  };

  Expectation of_assembly(const Statement& statement, std::size_t part) const;
  std::string excuse_for_box(const Totals& totals, bool may_be_larger, bool may_be_smaller,
                             const std::vector<double>& stated,
                             const std::vector<double>& computed) const;

  const structure::Assembly& assembly_;
  const std::vector<Totals>& totals_;
  double tolerance_;
  std::vector<Children> children_;  ///< By part.
  bool has_bulging_faces_ = false;
  bool has_supplemental_geometry_ = false;
};

}  // namespace stepdb::measure
