#pragma once

#include <optional>
#include <vector>

#include "rules/interpreter/closure.hpp"
#include "rules/values/comparison.hpp"

namespace stepdb::rules {

/// Finds by hash the few elements that can pass a QUERY's condition, where that needs a key of the
/// element to equal a key from outside the query. The condition still decides for each of them.
class Join {
 public:
  struct Side {
    Term keys;
    bool is_aggregate = false;  ///< Its elements are the keys.
  };

  /// `inner` depends only on the element, which it finds in `slot`; `outer` does not depend on it.
  Join(std::uint32_t slot, Side inner, Side outer, Equality equality)
      : slot_(slot), inner_(std::move(inner)), outer_(std::move(outer)), equality_(equality) {}

  /// The places worth testing, in order. Nothing if every element must be tested.
  std::optional<std::vector<std::uint32_t>> candidates(Frame& frame, const Value& source,
                                                       bool is_source_doubtful);

 private:
  using Entry = std::pair<std::uint64_t, std::uint32_t>;  ///< A key's hash, and its place.

  /// The keys of one source.
  struct Table {
    Value source;
    std::uint64_t generation = 0;
    std::uint64_t steps = 0;
    bool is_usable = false;
    bool is_doubtful = false;
    std::vector<Entry> entries;  ///< Sorted.
  };

  bool hash_keys(Frame& frame, const Side& side, std::vector<std::uint64_t>& hashes) const;
  Table tabulate(Frame& frame, const Value& source) const;

  std::uint32_t slot_;
  Side inner_;
  Side outer_;
  Equality equality_;
  Table table_;
};

}  // namespace stepdb::rules
