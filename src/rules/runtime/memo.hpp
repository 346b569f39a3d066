#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "rules/values/value.hpp"

namespace stepdb::rules {

/// Whether no expression could tell two values apart. It may miss that of long aggregates.
bool are_interchangeable(std::span<const Value> left, std::span<const Value> right);

/// The results of pure work, by what did the work and its arguments. It forgets everything when it
/// is full.
class Memo {
 public:
  struct Result {
    Value value;
    std::uint64_t steps = 0;  ///< What the work would take with no memo.
    std::uint32_t depth = 0;  ///< How many levels it went down.
    bool is_doubtful = false;
    bool is_endless = false;  ///< There is no value: the work never ends.
  };

  /// Whether arguments are quick to look up, and free of identities.
  static bool accepts(std::span<const Value> arguments);

  /// The result lasts until the next add() or clear().
  const Result* find(const void* work, std::span<const Value> arguments) const;
  void add(const void* work, std::span<const Value> arguments, Result result);

  void clear();
  /// How often it was cleared. Whatever else saves an evaluation steps must forget when this does.
  std::uint64_t generation() const { return generation_; }

 private:
  struct Entry {
    const void* work = nullptr;
    std::uint32_t hash = 0;
    std::uint32_t first_argument = 0;
    Result result;
  };

  void link(std::size_t entry);

  std::vector<std::uint32_t> places_;  ///< Open addressing: an entry's place plus 1, or 0.
  std::vector<Entry> entries_;
  std::vector<Value> arguments_;
  /// For each instance, a bit for each work that has an entry with it as the first argument; works
  /// share the eight bits. Most look-ups miss, and instances come in order, so this spares most of
  /// them a visit to a table that is too large for the processor's cache.
  std::vector<std::uint8_t> works_of_instance_;
  std::size_t held_bytes_ = 0;
  std::uint64_t generation_ = 0;
};

/// Folds one more number into a hash.
inline std::uint64_t mixed(std::uint64_t hash, std::uint64_t more) {
  const std::uint64_t product = (hash ^ more) * 0x9E3779B97F4A7C15U;
  return product ^ (product >> 32U);
}

}  // namespace stepdb::rules
