#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"
#include "stepdb/base/finding.hpp"

// The names that a schema's demands have in findings: "owner.label".

namespace stepdb::rules {

/// The labels of what an entity demands of its subtypes, which have none in EXPRESS.
namespace constraint_label {
constexpr std::string_view abstract = "abstract";
constexpr std::string_view one_of = "oneof";
constexpr std::string_view and_ = "and";
constexpr std::string_view total_over = "total_over";
constexpr std::string_view unrelated = "unrelated";
}  // namespace constraint_label

std::string rule_name(std::string_view owner, std::string_view label);
std::string rule_name(const express::Attribute& attribute);

struct Demand {
  std::string name;
  FindingKind kind = FindingKind::where;
  std::string_view source;  ///< Empty if the demand has no one piece of text.
};

/// Everything in a schema that a finding can name.
std::vector<Demand> demands_of(const express::Schema& schema);

/// The EXPRESS of the findings' rules, as one line each, by name. A rule with none is left out.
std::map<std::string, std::string> rule_texts(const express::Schema& schema,
                                              std::span<const Finding> findings);

}  // namespace stepdb::rules
