#pragma once

#include <string>
#include <vector>

#include "express/compiler.hpp"

namespace stepdb::testing {

/// A file with one SCHEMA, called s, whose declarations start on line 2.
inline std::vector<express::Source> inline_schema(const std::string& declarations) {
  return {{"s.exp", "SCHEMA s;\n" + declarations + "\nEND_SCHEMA;\n"}};
}

template <typename Declaration>
std::vector<std::string> names_in(const std::vector<const Declaration*>& declarations) {
  std::vector<std::string> names;
  names.reserve(declarations.size());
  for (const Declaration* each : declarations) names.push_back(each->name);
  return names;
}

}  // namespace stepdb::testing
