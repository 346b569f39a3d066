#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "structure/structure.hpp"
#include "traits/records.hpp"

// Which part an instance belongs to. Colours, properties and materials all ask here.
//
// Shapes are claimed from the top down, by the surest evidence first: a part's own bodies, then its
// representations, then what is tied to those. What is claimed once is not claimed by weaker
// evidence. Anything else, such as an aspect or a tolerance, belongs where its subject belongs.

namespace stepdb::traits {

using mapping::Index;

/// Places in Structure::occurrences, outermost first: each lies within the one before it.
using Path = std::vector<std::size_t>;

struct Owner {
  std::size_t part = 0;  ///< In Structure::parts.
  Path path;             ///< Empty if every use of the part is meant.

  bool operator==(const Owner&) const = default;
  bool operator<(const Owner& other) const {
    return std::tie(part, path) < std::tie(other.part, other.path);
  }
};

/// Parts may share a shape. An instance is put down to this many of them at most, which keeps the
/// work and the rows linear in the size of the file.
constexpr std::size_t max_owners = 256;

/// No assembly is deeper.
constexpr std::size_t max_path = 64;

/// The same owners, or one empty one if there are none, since what has no owner is still shown.
std::vector<std::optional<Owner>> or_nobody(const std::vector<Owner>& owners);

class Owners {
 public:
  /// Both must outlive this.
  Owners(const mapping::Population& population, const structure::Structure& structure);

  const mapping::Population& population() const { return population_; }
  const structure::Structure& structure() const { return structure_; }
  const mapping::Extents& extents() const { return extents_; }

  /// None for what belongs to no part.
  std::vector<Owner> of(const mapping::Node& instance) const;

  /// The first solid or face that more than max_owners share, if there is one.
  const mapping::Node& crowded() const { return crowded_; }

  /// Whether an item is another, or a piece of it, as a face is of its solid or representation.
  bool lies_in(const mapping::Node& item, const mapping::Node& whole) const;

 private:
  using OwnerNumber = std::uint32_t;
  static constexpr std::uint32_t none = UINT32_MAX;

  /// An entry in an instance's list of owners.
  struct Claim {
    OwnerNumber owner = 0;
    std::uint32_t earlier = none;
    std::uint32_t count = 1;  ///< Of this one and the earlier ones.
  };

  mapping::Node node(Index index) const { return {population_, index}; }
  OwnerNumber number_of(const Owner& owner);
  Owner use(std::size_t occurrence) const;

  /// Claims are made in rounds. Those of one round have equal weight.
  void next_round() { round_start_ = static_cast<std::uint32_t>(claims_.size()); }
  bool claim(const mapping::Node& instance, OwnerNumber owner);
  void claim_with_contents(const mapping::Node& top, OwnerNumber owner);
  void claim_like(const mapping::Node& top, const mapping::Node& example);

  void claim_products();
  void claim_uses();
  void claim_higher_uses();
  void claim_shapes();
  void claim_mapped_items();
  void claim_tied_shapes();
  void claim_related_representations();
  void claim_by_context();

  mapping::Node subject_of(const mapping::Node& instance) const;

  const mapping::Population& population_;
  const structure::Structure& structure_;
  mapping::Extents extents_;
  std::vector<Owner> owners_;
  std::map<Owner, OwnerNumber> numbers_;
  std::vector<Claim> claims_;
  mapping::Node crowded_;
  std::uint32_t round_start_ = 0;
  std::vector<std::uint32_t> last_claim_;  ///< By instance.
  std::vector<Index> container_;           ///< By instance: through what it was first claimed.
  /// Those whose references were searched for a subject, with what was found.
  mutable std::unordered_map<Index, mapping::Node> unknown_subjects_;
};

}  // namespace stepdb::traits
