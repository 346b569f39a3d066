#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "rules/evaluator.hpp"

namespace stepdb::testing {

/// Compiles declarations as the SCHEMA called "s".
std::shared_ptr<const express::Schema> inline_schema(std::string_view declarations,
                                                     bool is_partial = false);

/// A model to evaluate things on.
class Specimen {
 public:
  /// `file` is a whole Part 21 file.
  Specimen(std::shared_ptr<const express::Schema> schema, std::string file);
  explicit Specimen(std::string_view declarations, std::string_view records = "");

  const mapping::Population& population() const { return population_; }

  /// The JSON of `eval`, or "failed: " and why.
  std::string value(std::string_view expression, rules::Options options,
                    std::string_view scope = "") const;
  /// The same where shortcuts make no difference; otherwise a text that says that they do.
  std::string value(std::string_view expression, std::string_view scope = "") const;

  /// "entity.label#12" for each WHERE rule of an entity that is not TRUE, then "rule.label" for
  /// each such global one, with '?' after UNKNOWN and '!' after one that was not evaluated.
  std::string verdicts(rules::Options options) const;
  std::string verdicts() const;

 private:
  mapping::Population population_;
};

}  // namespace stepdb::testing
