#include "rules/severity/stakes.hpp"

#include <algorithm>

namespace stepdb::rules {
namespace {

bool is_listed(const Names& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool has_listed_entity(const mapping::InstanceType& type, const Names& entities) {
  return std::ranges::any_of(type.entities, [&](const express::Entity* entity) {
    return is_listed(entities, entity->name);
  });
}

bool is_text(const express::Type& declared) {
  const express::Type& type = express::underlying(declared);
  return type.kind == express::TypeKind::string ||
         (type.element != nullptr &&
          express::underlying(*type.element).kind == express::TypeKind::string);
}

}  // namespace

Stakes::Stakes(const graph::ReferenceGraph& graph, const structure::Structure& structure)
    : graph_(graph) {
  const mapping::Population& population = graph.population();
  const express::Schema& schema = population.schema();
  Starts starts;
  if (schema.find_entity("ifcproduct") != nullptr) {
    vocabulary_ = &ifc_vocabulary();
    starts = ifc_starts(population);
  } else if (schema.find_entity("product_definition") != nullptr &&
             schema.find_entity("shape_definition_representation") != nullptr) {
    vocabulary_ = &step_vocabulary();
    starts = step_starts(population, structure);
  }
  for (const mapping::InstanceType& type : population.types.all()) {
    meanings_.push_back(meaning_for(type));
  }
  stakes_.assign(population.instances.size(), knows_family() ? Stake::none : Stake::product);
  std::vector<Index> of_products;
  for (const Start& start : starts.parts) of_products.push_back(start.instance);
  for (const Start& start : starts.ties) of_products.push_back(start.instance);
  mark(of_products, Stake::product);
  mark(starts.statements, Stake::statement);
  find_owners(starts);
  titles_ = std::move(starts.titles);
}

const Stakes::Meaning& Stakes::meaning_of(Index instance) const {
  return meanings_[graph_.population().instances[instance].type->index];
}

Stakes::Meaning Stakes::meaning_for(const mapping::InstanceType& type) const {
  Meaning meaning;
  if (knows_family()) {
    if (has_listed_entity(type, vocabulary_->presentation)) {
      meaning.sort = Sort::presentation;
    } else if (!has_listed_entity(type, vocabulary_->items)) {
      meaning.sort = has_listed_entity(type, vocabulary_->measures) ? Sort::measure : Sort::record;
    }
    meaning.is_surrounding = has_listed_entity(type, vocabulary_->surroundings);
  }
  for (const mapping::Slot& slot : type.slots) {
    // What an unknown entity's value is for, nobody can say.
    meaning.bearing.push_back(slot.attribute == nullptr
                                  ? !type.is_known()
                                  : !slot.is_derived && bears(meaning.sort, *slot.attribute));
  }
  return meaning;
}

bool Stakes::bears(Sort sort, const express::Attribute& attribute) const {
  if (knows_family() && sort == Sort::record) return is_listed(vocabulary_->ties, attribute.name);
  return !is_text(*attribute.type);
}

bool Stakes::bears(Index instance, const express::Attribute& attribute) const {
  return bears(sort_of(instance), attribute);
}

bool Stakes::leads_on(Index from, const graph::Link& link) const {
  return bears(from, link.slot) && sort_of(link.instance) != Sort::presentation;
}

void Stakes::mark(const std::vector<Index>& starts, Stake stake) {
  std::vector<Index> pending;
  const auto reach = [&](Index instance) {
    if (stakes_[instance] != Stake::none) return;
    stakes_[instance] = stake;
    pending.push_back(instance);
  };
  for (const Index start : starts) reach(start);
  while (!pending.empty()) {
    const Index from = pending.back();
    pending.pop_back();
    for (const graph::Link& link : graph_.uses(from)) {
      if (stake == Stake::statement || leads_on(from, link)) reach(link.instance);
    }
  }
}

/// Gives an owner to what has none yet and is reached from the starts: the starts' own if they
/// agree, else `several`. So an instance changes twice at most. `next(instance, reach)` calls
/// `reach` with each of its neighbours.
template <typename Next>
void Stakes::spread(const std::vector<Claim>& starts, Next next) {
  std::vector<bool> is_settled(owners_.size());
  for (Index each = 0; each < owners_.size(); ++each) is_settled[each] = owners_[each] != nobody;
  std::vector<Index> pending;
  const auto claim = [&](Index instance, Owner owner) {
    Owner& known = owners_[instance];
    if (is_settled[instance] || known == owner || known == several) return;
    known = known == nobody ? owner : several;
    pending.push_back(instance);
  };
  for (const Claim& start : starts) {
    if (is_settled[start.instance]) pending.push_back(start.instance);
    claim(start.instance, start.owner);
  }
  // An assembly refers to its components' shapes, which stay theirs.
  for (const Claim& start : starts) is_settled[start.instance] = true;
  std::sort(pending.begin(), pending.end());
  pending.erase(std::unique(pending.begin(), pending.end()), pending.end());
  while (!pending.empty()) {
    const Index from = pending.back();
    pending.pop_back();
    next(from, [&](Index instance) { claim(instance, owners_[from]); });
  }
}

void Stakes::find_owners(const Starts& starts) {
  owners_.assign(stakes_.size(), nobody);
  for (const std::vector<Start>* list : {&starts.parts, &starts.ties}) {
    std::vector<Claim> claims;
    for (const Start& start : *list) {
      if (start.part) claims.push_back({start.instance, static_cast<Owner>(*start.part)});
    }
    spread(claims, [&](Index from, const auto& reach) {
      for (const graph::Link& link : graph_.uses(from)) {
        if (leads_on(from, link)) reach(link.instance);
      }
    });
  }

  // A style or an approval is about the part that it refers to, and so is what it uses in turn.
  const auto claims_where = [&](const auto& is_wanted) {
    std::vector<Claim> claims;
    for (Index each = 0; each < owners_.size(); ++each) {
      if (owners_[each] != nobody && is_wanted(each)) claims.push_back({each, owners_[each]});
    }
    return claims;
  };
  spread(claims_where([&](Index each) { return !meaning_of(each).is_surrounding; }),
         [&](Index from, const auto& reach) {
           for (const graph::Link& link : graph_.users(from)) reach(link.instance);
         });
  spread(claims_where([](Index) { return true; }), [&](Index from, const auto& reach) {
    for (const graph::Link& link : graph_.uses(from)) reach(link.instance);
  });
}

std::string Stakes::part_of(Index instance) const {
  return part_of(std::span(&instance, 1));
}

std::string Stakes::part_of(std::span<const Index> instances) const {
  if (instances.empty()) return "";
  const Owner owner = owners_[instances.front()];
  const bool is_shared =
      std::ranges::all_of(instances, [&](Index each) { return owners_[each] == owner; });
  return is_shared && owner < titles_.size() ? titles_[owner] : "";
}

}  // namespace stepdb::rules
