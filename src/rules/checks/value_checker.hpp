#pragma once

#include <optional>
#include <string>
#include <vector>

#include "rules/validation/plan.hpp"

namespace stepdb::rules {

/// Checks instances' values against their attributes' types, where mapping::check_fit() leaves off:
/// the types of the instances referred to, bounds, widths, uniqueness, and defined types' rules. An
/// instance gets at most one finding for each rule, however long its lists are.
class ValueChecker {
 public:
  ValueChecker(const mapping::Population& population, const Plan& plan, Evaluator& evaluator,
               Tally& tally);

  void check(Index index);

 private:
  /// The gravest thing that was found in the current attribute, and how often.
  struct Fault {
    Outcome outcome = Outcome::unknown;
    std::string message;  ///< Follows the attribute's name.
    std::uint64_t count = 1;
  };

  /// False if the value violates the attribute's type.
  bool check_attribute(const express::Attribute& attribute, const part21::Value& value);
  void check_value(const part21::Value& value, const express::Type& type);
  void check_typed(const part21::Value& value, const express::Type& type);
  bool check_reference(const part21::Value& value, const express::Type& type);
  void check_aggregate(const part21::Value& value, const express::Type& type);
  void check_size(std::int64_t size, std::string_view unit, const express::Type& type);

  void check_rules(const part21::Value& value, const express::Type& type);
  void check_nested_rules(const part21::Value& value, const express::DefinedType& select);
  void apply_rules(const TypedValue& self);

  template <typename Describe>
  void note(Outcome outcome, Describe describe);

  const mapping::Population& population_;
  const Plan& plan_;
  Evaluator& evaluator_;
  Tally& tally_;

  Index index_ = 0;
  const express::Attribute* attribute_ = nullptr;
  std::optional<Fault> fault_;
  /// The defined types' rules that the current instance has not passed, and how.
  std::vector<std::pair<const express::WhereRule*, Truth>> reported_;
};

}  // namespace stepdb::rules
