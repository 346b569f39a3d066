#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mapping/instance_type.hpp"
#include "part21/reader.hpp"
#include "stepdb/base/finding.hpp"
#include "stepdb/monitor.hpp"

namespace stepdb::mapping {

using part21::Index;

struct Instance {
  std::uint64_t number = 0;
  std::uint64_t line = 0;
  const InstanceType* type = nullptr;
  const part21::Value* first_value = nullptr;

  /// One for each of the type's slots.
  std::span<const part21::Value> values() const { return {first_value, type->slots.size()}; }

  /// An explicit attribute's value; null where InstanceType::slot_of() finds none.
  const part21::Value* value_of(const express::Attribute& attribute) const;

  part21::Record record() const {
    return {number, line, type->is_complex, type->partials, values()};
  }
};

/// A whole model in memory, for the work that needs all of it: rules, cycles, comparison. It is
/// the same whether it was read from a file or loaded from a repository.
struct Population {
  explicit Population(std::shared_ptr<const express::Schema> schema) : types(std::move(schema)) {}

  const express::Schema& schema() const { return *types.schema(); }

  TypeTable types;
  std::vector<Instance> instances;  ///< In file order; references hold indexes into this.
  part21::NumberIndex numbers;
  part21::Envelope envelope;
  /// The `syntax` and `header` findings, which only reading the file can give.
  std::vector<Finding> reading_findings;
  std::vector<Arena> arenas;  ///< Where the values live.
};

Population read_population(const Input& input, const part21::Survey& survey,
                           const part21::ReadOptions& options,
                           std::shared_ptr<const express::Schema> schema,
                           const Progress& progress = {});

}  // namespace stepdb::mapping
