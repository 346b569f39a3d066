#include "rules/runtime/meter.hpp"

namespace stepdb::rules {

void fail(const std::string& message) {
  throw EvaluationError(EvaluationError::Cause::fault, message);
}

void Meter::out_of_steps() const {
  throw EvaluationError(EvaluationError::Cause::steps,
                        "it takes more than " + std::to_string(max_steps) + " steps");
}

void Meter::too_deep(EvaluationError::Cause cause) {
  // Endless recursion is noticed either as a repeated call or as too deep a stack, depending on
  // what the memo holds. One message keeps the report the same either way.
  throw EvaluationError(cause, "it recurses without end or too deeply; the data may hold a cycle");
}

}  // namespace stepdb::rules
