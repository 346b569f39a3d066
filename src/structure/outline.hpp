#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <unordered_map>
#include <vector>

#include "structure/fingerprints.hpp"

namespace stepdb::structure {

/// A model without the details of its geometry, which are most of a file: points, directions,
/// placements, curves, surfaces, vertices, edges and loops. Those have a type with no entity and no
/// slot, and a tessellation's lists of numbers are empty.
///
/// A detail is there after all if something other than geometry names it: a representation, a style
/// or a property. So are the details on the way down to it, and all that a placement is made of.
struct Outline {
  mapping::Population population;
  Structure structure;  ///< With its fingerprints.
};

/// Makes an Outline from a stream of instances, so that the whole model is never in memory.
class Outliner {
 public:
  explicit Outliner(std::shared_ptr<const express::Schema> schema);

  /// The next in file order. All must have their types from one table.
  void add(const mapping::Instance& instance);

  /// `read` gives again the few details that turn out to be needed.
  Outline finish(part21::Envelope envelope, const std::function<mapping::Instance(Index)>& read) &&;

 private:
  enum class Role : std::uint8_t {
    detail,
    placement,     ///< A detail that is needed whole, if at all.
    geometry,      ///< Kept, though the details that it names are not.
    tessellation,  ///< The same, without its numbers.
    other,
  };
  struct Treatment {
    const mapping::InstanceType* type = nullptr;  ///< The outline's own.
    Role role = Role::other;
  };

  bool is_detail(Index index) const { return roles_[index] <= Role::placement; }
  const Treatment& treatment_of(const mapping::InstanceType& type);
  mapping::Instance copy_of(const mapping::Instance& instance);
  std::vector<bool> needed_details() const;
  void mark_ways_down(std::vector<bool>& is_needed) const;

  mapping::Population population_;
  bool is_idle_;  ///< The schema has nothing that an outline is for.
  Fingerprints fingerprints_;
  std::unordered_map<const mapping::InstanceType*, Treatment> treatments_;
  std::vector<Role> roles_;  ///< By instance.
  std::deque<std::pair<Index, mapping::Instance>> kept_;
};

}  // namespace stepdb::structure
