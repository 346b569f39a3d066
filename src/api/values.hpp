#pragma once

#include <functional>
#include <string>

#include "express/schema.hpp"
#include "mapping/population.hpp"
#include "part21/value.hpp"
#include "rules/evaluator.hpp"
#include "stepdb/model.hpp"
#include "stepdb/schemas.hpp"
#include "stepdb/value.hpp"
#include "store/reading/load.hpp"

// How the stages' values become the public one.

namespace stepdb::api {

/// Makes public values of one model's stored ones.
struct StoredValues {
  const express::Schema& schema;
  std::int64_t first_id = 0;

  /// `type` tells logicals from enumerations, and may be null.
  Value operator()(const part21::Value& value, const express::Type* type = nullptr) const;
};

/// As Instance::attributes().
std::vector<Attribute> attributes_of(store::InstanceReader& reader, const StoredModel& model,
                                     part21::Index index);

/// to_text(), where `describe` gives the text for a reference that leads to an instance.
std::string to_text(const Value& value, const std::function<std::string(const Value&)>& describe);

/// Throws if the expression is flawed, names an instance that the model lacks, or fails.
Value evaluate_in(const rules::Context& context, std::int64_t first_id,
                  const std::string& expression, const std::string& scope);

}  // namespace stepdb::api
