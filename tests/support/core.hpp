#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "express/schema.hpp"

namespace stepdb::testing {

using SchemaPointer = std::shared_ptr<const express::Schema>;

/// The built-in core, compiled once.
SchemaPointer core_schema();

/// A long form of the reference material, such as "ap214e3", or all its "resources". Each is
/// compiled once.
SchemaPointer published_schema(const std::string& name);

/// The text of a Part 21 file with `records` in it: each replaces the record of its number, or
/// else joins the model. The file's records must start on a line of their own.
std::string with_records(std::string text, std::string_view records);

}  // namespace stepdb::testing
