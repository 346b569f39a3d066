#pragma once

#include <cstddef>
#include <string_view>

#include "express/problems.hpp"

// A short text can imply a great deal: 10,000 selects, each in the next, hold 50 million members
// between them. These limits bound every cost that grows faster than the text, in the compiler and
// in what uses a Schema.

namespace stepdb::express {

struct Draft;

constexpr std::size_t longest_name = 1'024;
/// Of entities, and again of defined types. SQLite takes longer to create each further table.
constexpr std::size_t most_declarations = 10'000;
constexpr std::size_t most_supertypes = 1'000;
/// Of an entity, with the inherited ones.
constexpr std::size_t most_attributes = 10'000;
/// An algorithm's parameters and local variables.
constexpr std::size_t most_variables = 10'000;
/// Over the whole schema: what entities inherit, what selects and enumerations hold through
/// nesting and extension, and what interfaces bring in.
constexpr std::size_t most_implied_names = 5'000'000;

/// Thrown to end a compilation at once.
struct Oversize {
  Flaw flaw;
};

class SizeLimits {
 public:
  explicit SizeLimits(bool apply) : apply_(apply) {}

  /// Throws Oversize if `count` is above `most`. `things` is what was counted: "entities".
  void require(std::size_t count, std::size_t most, std::string_view things,
               std::string_view source) const;
  /// Counts towards most_implied_names.
  void add_implied(std::size_t count, std::string_view source);

 private:
  bool apply_;
  std::size_t implied_ = 0;
};

/// The limits on what is written out in the text.
void check_declared_sizes(const Draft& draft);

}  // namespace stepdb::express
