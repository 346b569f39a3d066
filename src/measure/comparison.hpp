#pragma once

#include <optional>
#include <string>
#include <vector>

#include "measure/expectation.hpp"
#include "measure/layout.hpp"
#include "measure/totals.hpp"
#include "stepdb/measure.hpp"

namespace stepdb::measure {

/// The rule of a value that is right only in another unit than the file gives it.
constexpr const char* unit_rule = "stated_unit";
/// The rule of a value that is right only if it means something other than the practice does.
constexpr const char* meaning_rule = "stated_meaning";
/// The rule of the values that are not computed.
constexpr const char* other_rule = "stated_other";

inline std::string rule_for(Property property) {
  return "stated_" + std::string(name_of(property));
}

/// What comes of holding one statement against the model.
struct Compared {
  StatedValue value;
  std::optional<Finding> finding;  ///< Unless the value is met.
};

class Comparer {
 public:
  Comparer(const Subject& subject, const std::vector<Totals>& totals, double tolerance);

  /// Whether a statement is about something that is computed.
  static bool can_compare(const Statement& statement, const Target& target);
  Compared compare(const Statement& statement, const Target& target) const;

 private:
  std::vector<double> other_length_units(const Statement& statement, std::size_t part) const;

  const Subject& subject_;
  double tolerance_;
  Expectations expectations_;
};

}  // namespace stepdb::measure
