#include "part21/number_index.hpp"

#include <algorithm>
#include <utility>

namespace stepdb::part21 {

bool NumberIndex::add(std::uint64_t number, Index target) {
  if (find(number) != dangling) return false;
  ++count_;
  // Some exporters number #10, #20, #30, so the array may be that much longer than the count.
  if (number < 12 * count_ + (1 << 18)) {
    if (number >= dense_.size()) dense_.resize(number + 1024, dangling);
    dense_[number] = target;
    return true;
  }
  if (4 * ++sparse_count_ > 3 * sparse_.size()) grow_sparse();
  sparse_[slot_of(number)] = {number, target};
  return true;
}

std::size_t NumberIndex::slot_of(std::uint64_t number) const {
  // Runs of four numbers share a cache line; the runs are scattered.
  std::uint64_t hash = (number >> 2) * 0x9E3779B97F4A7C15;
  hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93;
  const std::size_t mask = sparse_.size() - 1;
  std::size_t slot = ((hash ^ hash >> 32) << 2 | (number & 3)) & mask;
  while (sparse_[slot].target != dangling && sparse_[slot].number != number) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

void NumberIndex::grow_sparse() {
  const std::size_t size = std::max<std::size_t>(64, 2 * sparse_.size());
  for (const Entry& entry : std::exchange(sparse_, std::vector<Entry>(size))) {
    if (entry.target != dangling) sparse_[slot_of(entry.number)] = entry;
  }
}

}  // namespace stepdb::part21
