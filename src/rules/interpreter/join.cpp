#include "rules/interpreter/join.hpp"

#include <algorithm>

#include "rules/runtime/activation.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {

std::optional<std::vector<std::uint32_t>> Join::candidates(Frame& frame, const Value& source,
                                                           bool is_source_doubtful) {
  Runtime& runtime = frame.runtime;
  // A key that is in doubt might match after all, so its element may be skipped only if the
  // query's result is in doubt anyway.
  DoubtScope doubt(runtime.meter);
  std::vector<std::uint64_t> hashes;
  const bool is_usable = hash_keys(frame, outer_, hashes);
  if (is_usable && table_.source.is_copy_of(source) &&
      table_.generation == runtime.memo.generation()) {
    runtime.meter.save(table_.steps);
  } else if (is_usable) {
    table_ = tabulate(frame, source);
  }
  const bool is_doubtful = doubt.set_aside() || table_.is_doubtful;
  doubt.dismiss();
  if (!is_usable || !table_.is_usable || (is_doubtful && !is_source_doubtful)) return std::nullopt;

  std::vector<std::uint32_t> places;
  const std::vector<Entry>& entries = table_.entries;
  for (const std::uint64_t hash : hashes) {
    auto entry = std::lower_bound(entries.begin(), entries.end(), Entry(hash, 0));
    for (; entry != entries.end() && entry->first == hash; ++entry) places.push_back(entry->second);
  }
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

/// False if the join must not be used, as when computing a key fails: the condition might have
/// guarded against that failure.
bool Join::hash_keys(Frame& frame, const Side& side, std::vector<std::uint64_t>& hashes) const {
  Runtime& runtime = frame.runtime;
  bool has_initializer = false;
  const auto add = [&](const Value& key) {
    if (key.exists()) hashes.push_back(hash_of(runtime, key, equality_));
    // [1, 1] equals the SET of 1 but hashes differently, so a look-up would miss it.
    has_initializer = has_initializer || key.is(Kind::initializer);
  };
  const auto add_all = [&] {
    const Value keys = side.keys(frame);
    if (!side.is_aggregate || !keys.is_aggregate()) return add(keys);
    runtime.meter.spend(keys.size());
    for (std::size_t place = 0; place < keys.size(); ++place) add(element_at(runtime, keys, place));
  };
  return succeeds(runtime, add_all) && !has_initializer;
}

Join::Table Join::tabulate(Frame& frame, const Value& source) const {
  Meter& meter = frame.runtime.meter;
  DoubtScope doubt(meter);
  const std::uint64_t steps_before = meter.steps + meter.saved_steps;
  Table table{.source = source, .is_usable = true};
  std::vector<std::uint64_t> hashes;
  for (std::uint32_t place = 0; place < source.size() && table.is_usable; ++place) {
    meter.spend();
    frame.slots[slot_] = element_at(frame.runtime, source, place);
    hashes.clear();
    table.is_usable = hash_keys(frame, inner_, hashes);
    for (const std::uint64_t hash : hashes) table.entries.emplace_back(hash, place);
  }
  std::sort(table.entries.begin(), table.entries.end());
  table.is_doubtful = doubt.set_aside();
  table.steps = meter.steps + meter.saved_steps - steps_before;
  table.generation = frame.runtime.memo.generation();
  return table;
}

}  // namespace stepdb::rules
