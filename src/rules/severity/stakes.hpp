#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "graph/reference_graph.hpp"
#include "rules/severity/vocabulary.hpp"

namespace stepdb::rules {

/// What depends on an instance.
enum class Stake : std::uint8_t {
  none,
  statement,  ///< One of Starts::statements.
  product,    ///< A product's shape, units, placement or structure.
};

/// What sort of thing an instance is, by Vocabulary.
enum class Sort : std::uint8_t { item, measure, presentation, record };

/// Says of each instance what depends on it and whose it is, by following references from the
/// model's products. Where the schema is of no known family, everything is taken to be at stake.
/// Time and size are linear in the population's.
class Stakes {
 public:
  /// The graph must outlive it.
  Stakes(const graph::ReferenceGraph& graph, const structure::Structure& structure);

  Stake of(Index instance) const { return stakes_[instance]; }
  Sort sort_of(Index instance) const { return meaning_of(instance).sort; }
  /// Whether that value is more than a name or a piece of administration.
  bool bears(Index instance, std::size_t slot) const { return meaning_of(instance).bearing[slot]; }
  /// The same for an attribute that the instance's entities have, and its record may lack.
  bool bears(Index instance, const express::Attribute& attribute) const;

  /// The part that it belongs to, or else is about; "" if there is none or several.
  std::string part_of(Index instance) const;
  /// The one part that all of them have, or "".
  std::string part_of(std::span<const Index> instances) const;

  bool knows_family() const { return vocabulary_ != nullptr; }

 private:
  struct Meaning {
    Sort sort = Sort::item;
    bool is_surrounding = false;
    std::vector<bool> bearing;  ///< By slot.
  };
  /// A place in `titles_`, or one of these two.
  using Owner = std::uint32_t;
  static constexpr Owner nobody = part21::dangling;
  static constexpr Owner several = nobody - 1;
  struct Claim {
    Index instance = 0;
    Owner owner = nobody;
  };

  const Meaning& meaning_of(Index instance) const;
  Meaning meaning_for(const mapping::InstanceType& type) const;
  bool bears(Sort sort, const express::Attribute& attribute) const;
  bool leads_on(Index from, const graph::Link& link) const;
  void mark(const std::vector<Index>& starts, Stake stake);
  void find_owners(const Starts& starts);
  template <typename Next>
  void spread(const std::vector<Claim>& starts, Next next);

  const graph::ReferenceGraph& graph_;
  const Vocabulary* vocabulary_ = nullptr;
  std::vector<Meaning> meanings_;  ///< By InstanceType::index.
  std::vector<Stake> stakes_;
  std::vector<std::string> titles_;
  std::vector<Owner> owners_;
};

}  // namespace stepdb::rules
