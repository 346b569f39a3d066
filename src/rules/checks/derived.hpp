#pragma once

#include <deque>
#include <string>
#include <vector>

#include "express/syntax.hpp"
#include "rules/validation/tally.hpp"

namespace stepdb::rules {

/// Holds one derived attribute's values to its type. The demands are stated as WHERE rules that no
/// schema has, so that they are evaluated, bounded and doubted as any other rule is.
class DerivedCheck {
 public:
  DerivedCheck(const express::Attribute& attribute, const Selection& selection);
  DerivedCheck(const DerivedCheck&) = delete;
  DerivedCheck& operator=(const DerivedCheck&) = delete;

  /// False if the user has left all of it out, or if the declarations alone show that it holds.
  bool is_needed() const { return is_needed_; }

  void run(Evaluator& evaluator, const mapping::Instance& instance, Index index,
           Tally& tally) const;

 private:
  /// "The value is of its type", counting only some of the defined types' rules.
  struct Demand {
    std::vector<const express::Expression*> conditions;
    express::Expression expression;
    express::WhereRule rule;
  };
  /// A rule of a defined type that the value, or a part of it, may have.
  struct TypeRule {
    const express::DefinedType* type = nullptr;
    std::string name;
    const express::WhereRule* demand = nullptr;
  };

  const express::WhereRule& add_demand(std::vector<const express::Expression*> conditions);

  const express::Attribute& attribute_;
  std::string name_;
  std::deque<Demand> demands_;
  const express::WhereRule* with_all_rules_ = nullptr;
  const express::WhereRule* with_no_rule_ = nullptr;
  std::vector<TypeRule> type_rules_;
  bool is_selected_ = false;
  bool is_needed_ = false;
};

}  // namespace stepdb::rules
