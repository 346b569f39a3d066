#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "mapping/sql_value.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// Collects a model's references, which come by source, and gives them out by target: appending to
/// step_ref_row in the order of its key is several times as fast as inserting all over it.
class ReferenceRows {
 public:
  struct Reference {
    part21::Index target = 0;  ///< May be part21::dangling or part21::external.
    part21::Index source = 0;
    std::uint32_t role = 0;
    std::uint32_t position = 0;
  };

  /// Sources must not decrease.
  void add(const Reference& reference) { references_.push_back(reference); }
  std::uint64_t size() const { return references_.size(); }

  /// Ends the collecting.
  void sort(part21::Index instance_count);

  /// Appends up to `most` further rows; returns how many.
  std::size_t take(std::size_t most, const StoredModel& model,
                   std::vector<mapping::SqlValue>& rows);

 private:
  std::deque<Reference> references_;
  std::vector<std::uint32_t> order_;
  std::size_t taken_ = 0;
};

}  // namespace stepdb::store
