#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stepdb/pmi.hpp"
#include "stepdb/value.hpp"

namespace stepdb {

enum class ChangeKind : std::uint8_t { added, removed, changed };
std::string_view name_of(ChangeKind kind);

/// A reference has the number of its own model.
struct AttributeChange {
  std::string name;
  Value before;  ///< Unset where a record lacks the attribute.
  Value after;
  /// Where both are aggregates, the members that differ.
  std::vector<Value> lost;
  std::vector<Value> gained;
  bool is_unordered = false;  ///< Of a SET or BAG.
};

struct Change {
  ChangeKind kind = ChangeKind::changed;
  std::string type;
  std::optional<std::uint64_t> before;  ///< The instance's number in the old model.
  std::optional<std::uint64_t> after;
  std::vector<AttributeChange> attributes;  ///< Of a changed instance.
  Value values;                             ///< The list of an added or removed instance's.
};

struct ChangeCounts {
  std::uint64_t added = 0;
  std::uint64_t removed = 0;
  std::uint64_t changed = 0;
  std::map<std::string, std::uint64_t> attributes;  ///< In how many instances each one changed.
};

/// How two models differ in content, whatever their instances' numbers and order. It keeps both in
/// memory, and needs the repository no more.
class Comparison {
 public:
  std::size_t size() const;
  bool empty() const { return size() == 0; }

  /// The removed and changed instances come in the old file's order, then the added ones in the
  /// new file's.
  Change at(std::size_t place) const;

  std::map<std::string, ChangeCounts> sums_by_type() const;

  /// What those changes mean for the tolerances, dimensions and datums, in the same order.
  std::vector<PmiChange> pmi_changes() const;

 private:
  friend class Model;
  struct State;
  explicit Comparison(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace stepdb
