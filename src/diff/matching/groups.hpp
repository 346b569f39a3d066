#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/hash.hpp"

namespace stepdb::diff {

/// Stands for a class of nodes, from both models, that nothing has told apart so far.
using Colour = std::uint32_t;

/// The nodes of one colour that have one key.
struct Group {
  Hash key = 0;
  Colour colour = 0;
  std::uint32_t old_count = 0;
  std::uint32_t new_count = 0;

  bool is_even() const { return old_count == new_count; }
  std::uint32_t size() const { return old_count + new_count; }
};

/// Counts nodes by colour and key. It is the inner loop of the matching, so it is a flat table.
class Groups {
 public:
  Groups() { clear(); }

  void clear() {
    groups_.clear();
    table_.assign(16, vacant);
  }

  /// Returns the place of the node's group in all().
  std::uint32_t add(Colour colour, Hash key, bool is_old) {
    if (2 * groups_.size() >= table_.size()) grow();
    std::uint32_t& place = entry_for(colour, key);
    if (place == vacant) {
      place = static_cast<std::uint32_t>(groups_.size());
      groups_.push_back({key, colour, 0, 0});
    }
    ++(is_old ? groups_[place].old_count : groups_[place].new_count);
    return place;
  }

  std::span<const Group> all() const { return groups_; }

 private:
  static constexpr std::uint32_t vacant = 0xffffffff;

  std::uint32_t& entry_for(Colour colour, Hash key) {
    for (Hash probe = combine(colour, key);; ++probe) {
      std::uint32_t& place = table_[probe & (table_.size() - 1)];
      if (place == vacant || (groups_[place].key == key && groups_[place].colour == colour)) {
        return place;
      }
    }
  }

  void grow() {
    table_.assign(4 * table_.size(), vacant);
    for (std::uint32_t place = 0; place < groups_.size(); ++place) {
      entry_for(groups_[place].colour, groups_[place].key) = place;
    }
  }

  std::vector<Group> groups_;
  std::vector<std::uint32_t> table_;
};

}  // namespace stepdb::diff
