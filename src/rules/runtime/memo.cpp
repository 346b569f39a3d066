#include "rules/runtime/memo.hpp"

#include <algorithm>

namespace stepdb::rules {
namespace {

constexpr std::size_t max_held_bytes = std::size_t{64} << 20U;
/// Aggregates up to these sizes are hashed, and compared, by their elements.
constexpr std::size_t max_hashed_elements = 8;
constexpr std::size_t max_compared_elements = 256;

bool is_flat(const Value& value, std::size_t max_elements) {
  return value.size() <= max_elements && value.cell().nesting == 0 && !value.has_identity();
}

bool is_interchangeable(const Value& left, const Value& right) {
  if (left.is_copy_of(right)) return true;
  if (left.kind() != right.kind() || left.shape() != right.shape()) return false;
  if (left.is_text() || left.is(Kind::enumeration)) return left.text() == right.text();
  if (left.is_aggregate() && left.size() + right.size() == 0) return !left.is(Kind::array);
  if (!left.has_cell() || !right.has_cell()) return !left.exists();
  return is_flat(left, max_compared_elements) && is_flat(right, max_compared_elements) &&
         left.cell().first_index == right.cell().first_index &&
         are_interchangeable(left.cell().items, right.cell().items);
}

std::uint64_t hash_of(std::uint64_t hash, std::span<const Value> values) {
  for (const Value& value : values) {
    if (value.is_text() || value.is(Kind::enumeration)) {
      hash = mixed(hash, std::hash<std::string_view>()(value.text()));
    } else if (value.is_aggregate() && value.size() == 0) {
      continue;
    } else if (value.has_cell() && is_flat(value, max_hashed_elements)) {
      hash = hash_of(hash, value.cell().items);
    } else {
      hash = mixed(hash, value.exists() ? value.bits() : 0);
    }
  }
  return hash;
}

std::uint32_t hash_of_call(const void* work, std::span<const Value> arguments) {
  return static_cast<std::uint32_t>(hash_of(mixed(0, std::hash<const void*>()(work)), arguments));
}

bool starts_with_instance(std::span<const Value> arguments) {
  return !arguments.empty() && arguments.front().is(Kind::instance);
}

std::uint8_t bit_of(const void* work) {
  return 1U << (mixed(0, std::hash<const void*>()(work)) >> 61U);
}

/// Marks a value's cells as kept, and returns about how many bytes that adds.
std::size_t hold(const Value& value) {
  if (!value.has_cell() || std::exchange(value.cell().is_kept, true)) return sizeof(Value);
  constexpr std::size_t empty_cell_bytes = 400;
  std::size_t bytes = empty_cell_bytes + value.cell().text.size();
  for (const Value& item : value.cell().items) bytes += hold(item);
  return bytes;
}

}  // namespace

bool are_interchangeable(std::span<const Value> left, std::span<const Value> right) {
  return std::equal(left.begin(), left.end(), right.begin(), right.end(), is_interchangeable);
}

bool Memo::accepts(std::span<const Value> arguments) {
  return std::all_of(arguments.begin(), arguments.end(), [](const Value& argument) {
    return !argument.has_cell() || is_flat(argument, max_hashed_elements) ||
           (argument.cell().is_kept && !argument.has_identity());
  });
}

const Memo::Result* Memo::find(const void* work, std::span<const Value> arguments) const {
  if (entries_.empty()) return nullptr;
  if (starts_with_instance(arguments)) {
    const std::size_t instance = arguments.front().instance();
    if (instance >= works_of_instance_.size() || (works_of_instance_[instance] & bit_of(work)) == 0)
      return nullptr;
  }
  const std::uint32_t hash = hash_of_call(work, arguments);
  const std::size_t mask = places_.size() - 1;
  for (std::size_t place = hash & mask; places_[place] != 0; place = (place + 1) & mask) {
    const Entry& entry = entries_[places_[place] - 1];
    if (entry.hash == hash && entry.work == work &&
        are_interchangeable(arguments,
                            {arguments_.data() + entry.first_argument, arguments.size()})) {
      return &entry.result;
    }
  }
  return nullptr;
}

void Memo::add(const void* work, std::span<const Value> arguments, Result result) {
  if (held_bytes_ > max_held_bytes) clear();
  if (starts_with_instance(arguments)) {
    const std::size_t instance = arguments.front().instance();
    if (instance >= works_of_instance_.size()) works_of_instance_.resize(2 * instance + 1);
    works_of_instance_[instance] |= bit_of(work);
  }
  held_bytes_ += 2 * sizeof(Entry) + hold(result.value);
  for (const Value& argument : arguments) held_bytes_ += hold(argument);

  entries_.push_back({work, hash_of_call(work, arguments),
                      static_cast<std::uint32_t>(arguments_.size()), std::move(result)});
  arguments_.insert(arguments_.end(), arguments.begin(), arguments.end());
  if (entries_.size() * 2 > places_.size()) {
    places_.assign(std::max<std::size_t>(64, places_.size() * 4), 0);
    for (std::size_t entry = 0; entry + 1 < entries_.size(); ++entry) link(entry);
  }
  link(entries_.size() - 1);
}

void Memo::link(std::size_t entry) {
  const std::size_t mask = places_.size() - 1;
  std::size_t place = entries_[entry].hash & mask;
  while (places_[place] != 0) place = (place + 1) & mask;
  places_[place] = static_cast<std::uint32_t>(entry + 1);
}

void Memo::clear() {
  for (const Value& argument : arguments_) {
    if (argument.is(Kind::instance) && argument.instance() < works_of_instance_.size())
      works_of_instance_[argument.instance()] = 0;
  }
  places_.clear();
  entries_.clear();
  arguments_.clear();
  held_bytes_ = 0;
  ++generation_;
}

}  // namespace stepdb::rules
