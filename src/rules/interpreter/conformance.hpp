#pragma once

#include "rules/interpreter/program.hpp"

namespace stepdb::rules {

/// The logical value of an ExpressionKind::conformance. `?` is a value of every type.
Term conformance_term(Program& program, const express::Expression& conformance);

}  // namespace stepdb::rules
