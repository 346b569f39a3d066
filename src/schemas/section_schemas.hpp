#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "express/compiler.hpp"
#include "schemas/published.hpp"

namespace stepdb::schemas {

/// Gathers the texts of the schemas that a file's DATA sections name, to be compiled as one.
class SectionSchemas {
 public:
  /// Where a name is declared twice, the declaration of `main` keeps it.
  explicit SectionSchemas(const express::Schema& main);

  /// Lets sections that name `wanted` be governed by the SCHEMA of that name in `schema`, or else
  /// by one of its protocol. False if it has neither.
  bool add(const SchemaName& wanted, const express::Schema& schema);

  /// The texts, with one that declares express::data_sections_schema.
  std::vector<express::Source> sources() const;

 private:
  void add_sources(const express::Schema& schema);

  std::vector<express::Source> sources_;
  std::set<std::string> declared_;  ///< The names of the SCHEMAs in them.
  std::string aliases_;  ///< EXPRESS that gives a schema the name by which a section knows it.
};

}  // namespace stepdb::schemas
