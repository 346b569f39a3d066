#pragma once

#include <span>
#include <vector>

#include "base/hash.hpp"
#include "structure/structure.hpp"

namespace stepdb::structure {

/// Hashes what instances state, with all that they refer to. It takes them one by one, and keeps 12
/// bytes of each and 4 of each reference. Numbering, names, the order within a set and the last
/// digits of a real do not count, and neither does the schema.
class Fingerprints {
 public:
  /// The next in file order.
  void add(const mapping::Instance& instance);

  std::span<const Index> references_of(Index index) const;

  /// Sets each part's fingerprint: of its shape, or for a stub, of its file's name.
  void mark(Structure& structure);

 private:
  struct Form {
    Hash hash = 0;
    std::vector<bool> is_set;  ///< By slot.
  };
  enum class State : std::uint8_t { alone, open, whole };

  Hash hash_of(const part21::Value& value, bool is_in_set);
  Hash whole_hash(Index start);

  std::vector<Form> forms_;  ///< By InstanceType::index.
  /// By instance. A hash is of its own values until its state is `whole`.
  std::vector<Hash> hashes_;
  std::vector<State> states_;
  std::vector<std::uint32_t> ends_;  ///< Of its stretch of `targets_`.
  std::vector<Index> targets_;
  std::vector<bool> is_in_set_;  ///< By reference.
};

}  // namespace stepdb::structure
