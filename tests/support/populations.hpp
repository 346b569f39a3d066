#pragma once

#include <map>
#include <memory>
#include <string>

#include "base/io/input.hpp"
#include "express/compiler.hpp"
#include "mapping/population.hpp"
#include "support/paths.hpp"

// Models in memory, for tests that need no repository.

namespace stepdb::testing {

inline mapping::Population population_of(const Input& input,
                                         std::shared_ptr<const express::Schema> schema) {
  return mapping::read_population(input, part21::survey(input, {}), {}, std::move(schema));
}

/// A long form of the reference material, such as "ap214e3". Each is compiled once.
inline std::shared_ptr<const express::Schema> long_form(const std::string& name) {
  static std::map<std::string, std::shared_ptr<const express::Schema>> compiled;
  auto& schema = compiled[name];
  const std::string path = shared_path("schemas/long/" + name + ".exp");
  if (!schema) schema = express::compile_or_throw({{path, read_file(path)}});
  return schema;
}

}  // namespace stepdb::testing
