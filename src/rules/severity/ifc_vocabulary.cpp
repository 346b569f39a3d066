#include "base/text.hpp"
#include "rules/severity/vocabulary.hpp"

namespace stepdb::rules {

const Vocabulary& ifc_vocabulary() {
  static const Vocabulary vocabulary = {
      .items = {"ifcrepresentationitem"},
      .measures = {"ifcprofiledef", "ifcobjectplacement", "ifcrepresentationmap",
                   "ifcrepresentationcontext", "ifcunitassignment", "ifcnamedunit",
                   "ifcmeasurewithunit"},
      .presentation = {"ifcstyleditem", "ifcstyledrepresentation"},
      .ties = {"objectplacement", "representation", "representations", "items", "contextofitems",
               "unitsincontext", "representationcontexts", "relatingobject", "relatedobjects",
               "relatingstructure", "relatedelements", "relatingbuildingelement",
               "relatedopeningelement"},
      .surroundings = {"ifcrepresentationcontext"}};
  return vocabulary;
}

Starts ifc_starts(const mapping::Population& population) {
  Starts starts;
  for (const mapping::Node& product : mapping::instances_of(population, "ifcproduct")) {
    const std::string_view name = trim(product["name"].text());
    starts.parts.push_back({product.index(), starts.titles.size()});
    starts.titles.emplace_back(name.empty() ? product["globalid"].text() : name);
  }
  for (const std::string_view entity :
       {"ifcproject", "ifcrelaggregates", "ifcrelnests", "ifcrelcontainedinspatialstructure",
        "ifcrelvoidselement"}) {
    for (const mapping::Node& tie : mapping::instances_of(population, entity)) {
      starts.ties.push_back({tie.index()});
    }
  }
  // What has a place or a shape is a product, even if the schema lacks its entity.
  for (const auto& [user, used] : unknown_uses(population)) {
    if (is_any(used, {"ifcobjectplacement", "ifcproductrepresentation"}))
      starts.ties.push_back({user.index()});
  }
  return starts;
}

}  // namespace stepdb::rules
