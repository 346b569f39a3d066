#pragma once

#include <memory>
#include <string>

#include "express/schema.hpp"
#include "rules/validation/validate.hpp"

namespace stepdb::testing {

/// Validates the bytes of a Part 21 file, as a model called "m".
Report validate_text(std::shared_ptr<const express::Schema> schema, std::string text,
                     const ValidationOptions& options = {});

/// "rule#instance" for each finding, with '?' after one that is UNKNOWN and '!' after one that was
/// not evaluated.
std::string summary_of(const Report& report);

}  // namespace stepdb::testing
