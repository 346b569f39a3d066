#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "base/arena.hpp"
#include "express/schema.hpp"
#include "mapping/sql_value.hpp"
#include "part21/value.hpp"

namespace stepdb::mapping {

/// Turns what columns hold back into Part 21 values: the inverse of Encoder, where that was exact.
class Decoder {
 public:
  /// The reference for an `_id`, or nothing if the model has no such instance.
  using Resolver = std::function<std::optional<part21::Value>(std::int64_t)>;

  Decoder(const express::Schema& schema, Resolver resolve)
      : schema_(schema), resolve_(std::move(resolve)) {}

  /// Nothing, if Encoder cannot have written this. The result lives in `arena`.
  std::optional<part21::Value> decode(const StoredValue& stored, const express::Type& type,
                                      Arena& arena);

 private:
  using Decoded = std::optional<part21::Value>;

  // Each `type` below is an underlying type.
  Decoded plain(const SqlValue& value, const express::Type& type, Arena& arena);
  Decoded scalar(const SqlValue& value, const express::Type& type, Arena& arena) const;
  Decoded take_value(std::string_view& json, const express::Type& type, Arena& arena, int depth);
  /// These two take what follows the opening of a list, and of a typed value.
  Decoded take_items(std::string_view& json, const express::Type& type, Arena& arena, int depth);
  Decoded take_typed(std::string_view& json, Arena& arena, int depth);

  const express::Schema& schema_;
  Resolver resolve_;
  std::vector<part21::Value> open_items_;  ///< Those of the lists that are being read.
};

}  // namespace stepdb::mapping
