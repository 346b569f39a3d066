#pragma once

#include <vector>

namespace stepdb::diff {

/// Makes "nearly equal" fit for hashing. It sorts reals into classes no wider than the tolerance,
/// with the cuts in the widest gaps. Two reals of one class are equal; two equal reals are nearly
/// always in one class.
class RealClasses {
 public:
  /// Each real is a class of its own.
  RealClasses() = default;
  RealClasses(std::vector<double> reals, double tolerance);

  /// The lowest member of the class of one of those reals.
  double representative(double real) const;

 private:
  std::vector<double> lowest_;
};

}  // namespace stepdb::diff
