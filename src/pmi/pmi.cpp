#include "pmi/pmi.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"

namespace stepdb::pmi {

std::string Tolerance::datums() const {
  std::vector<std::string> briefs;
  briefs.reserve(compartments.size());
  for (const Compartment& compartment : compartments) briefs.push_back(compartment.brief);
  return join(briefs, "|");
}

std::vector<const Quantity*> Dimension::quantities() const {
  std::vector<const Quantity*> found;
  for (const std::optional<Quantity>* each : {&value, &lower, &upper, &minimum, &maximum}) {
    if (each->has_value()) found.push_back(&**each);
  }
  return found;
}

std::string Dimension::unit() const {
  const std::vector<const Quantity*> all = quantities();
  return all.empty() ? "" : all.front()->unit;
}

bool may_have_pmi(const mapping::Population& population) {
  constexpr auto entities = std::to_array<std::string_view>(
      {"geometric_tolerance", "dimensional_size", "dimensional_location", "datum", "datum_feature",
       "datum_target", "draughting_model"});
  for (const mapping::InstanceType& type : population.types.all()) {
    for (const express::Entity* entity : type.entities) {
      if (std::ranges::count(entities, entity->name) != 0) return true;
    }
  }
  return false;
}

Pmi pmi_of(const traits::Owners& owners) {
  Links links(owners);
  return {read_tolerances(links), read_dimensions(links), read_datums(links), read_views(links)};
}

}  // namespace stepdb::pmi
