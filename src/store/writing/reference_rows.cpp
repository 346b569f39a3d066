#include "store/writing/reference_rows.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace stepdb::store {

using mapping::SqlValue;

void ReferenceRows::sort(part21::Index instance_count) {
  if (references_.size() >= part21::dangling) {
    throw Error(Failure::refused, codes::too_large, "the file has more than 4 billion references");
  }
  // A counting sort. Bucket 0 is for targets that the file does not hold, whose keys are negative.
  const auto bucket_of = [](const Reference& reference) {
    return reference.target >= part21::external ? 0 : std::size_t{reference.target} + 1;
  };
  std::vector<std::uint32_t> ends(std::size_t{instance_count} + 2);
  for (const Reference& reference : references_) ++ends[bucket_of(reference) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  order_.resize(references_.size());
  std::uint32_t place = 0;
  for (const Reference& reference : references_) order_[ends[bucket_of(reference)]++] = place++;

  // A bucket is out of order only where one source refers to one target in several roles.
  const auto key = [&](std::uint32_t index) {
    const Reference& reference = references_[index];
    const std::int64_t source = reference.source;
    return std::tuple(bucket_of(reference) == 0 ? -source : source, reference.role, index);
  };
  const auto precedes = [&](std::uint32_t left, std::uint32_t right) {
    return key(left) < key(right);
  };
  auto start = order_.begin();
  for (const std::uint32_t end : ends) {
    const auto stop = order_.begin() + end;
    if (!std::is_sorted(start, stop, precedes)) std::sort(start, stop, precedes);
    start = stop;
  }
}

std::size_t ReferenceRows::take(std::size_t most, const StoredModel& model,
                                std::vector<SqlValue>& rows) {
  const std::size_t count = std::min(most, order_.size() - taken_);
  for (const std::uint32_t index : std::span(order_).subspan(taken_, count)) {
    const Reference& reference = references_[index];
    const Id source = model.id_of(reference.source);
    const Id target =
        reference.target >= part21::external ? -source : model.id_of(reference.target);
    for (const std::int64_t value : {target, source, Id{reference.role}, Id{reference.position}}) {
      rows.push_back(SqlValue::of_integer(value));
    }
  }
  taken_ += count;
  return count;
}

}  // namespace stepdb::store
