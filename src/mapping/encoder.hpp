#pragma once

#include <cstdint>
#include <string>

#include "base/arena.hpp"
#include "base/json_writer.hpp"
#include "express/schema.hpp"
#include "mapping/sql_value.hpp"
#include "part21/value.hpp"

namespace stepdb::mapping {

struct Encoded {
  StoredValue stored;
  /// Whether Decoder gives the very same value back. If not, the column holds the most useful
  /// reading that there is, or NULL, and the value must also be kept as written.
  bool is_exact = true;
};

/// Turns Part 21 values into what their columns hold.
class Encoder {
 public:
  /// A reference is stored as `first_id` plus its target's index.
  Encoder(const express::Schema& schema, std::int64_t first_id)
      : schema_(schema), first_id_(first_id) {}
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;

  /// The result's text lives in `arena`, or is that of `value`.
  Encoded encode(const part21::Value& value, const express::Type& type, Arena& arena);

 private:
  // Each `type` below is an underlying type: GENERIC where the schema does not say.
  SqlValue plain(const part21::Value& value, const express::Type& type, Arena& arena);
  SqlValue scalar(const part21::Value& value, const express::Type& type, Arena& arena);
  void append(const part21::Value& value, const express::Type& type, Arena& arena);
  void append_typed(const part21::Value& value, Arena& arena);
  void append_list(const part21::Value& value, const express::Type& type, Arena& arena);
  const express::Type& type_inside(const part21::Value& typed);
  SqlValue inexact(SqlValue value);

  const express::Schema& schema_;
  std::int64_t first_id_;
  const express::Type anything_{};
  std::string text_;
  JsonWriter json_{text_};
  bool is_exact_ = true;
};

}  // namespace stepdb::mapping
