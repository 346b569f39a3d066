// A receiver finds a validation property by its names, and passes over one that it does not know.

#include <fmt/format.h>

#include <array>
#include <set>

#include "base/text.hpp"
#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

/// The names that the practices give to representations and their items, between commas. The two
/// are not kept apart, since older files name the one and newer files the other.
struct PropertyFamily {
  std::string_view name;
  std::string_view names;  ///< Empty if they are not checked.
};

constexpr auto property_families = std::to_array<PropertyFamily>({
    {"geometric",
     "volume,volume measure,surface area,surface area measure,wetted area measure,centroid,"
     "centre point,bounding box,bounding box corner point,smooth sampling points,"
     "sharp sampling points,sampling point,independent surface area,"
     "independent surface area measure,independent surface centroid,surface centre point,"
     "independent curve length,curve length measure,independent curve centroid,curve centre point,"
     "number of independent points,independent points centroid,independent points centre point"},
    {"assembly", "number of children,notional solids centroid,centre point"},
    {"tessellated",
     "number of facets,number of segments,surface area,tessellated surface area,curve length,"
     "tessellated curve length,centroid,tessellated surface centre point,"
     "tessellated curve centre point,tessellated point set centre point,bounding box,"
     "bounding box corner point"},
    {"pmi",
     // For a part or a view.
     "number of views,number of annotations,number of linked annotations,"
     "number of dimension annotations,number of tolerance annotations,number of datum annotations,"
     "number of other annotations,number of semantic pmi elements,number of dimensional sizes,"
     "number of dimensional locations,number of geometric tolerances,"
     "number of composite tolerances,number of datums,number of datum features,"
     "number of datum targets,number of semantic text notes,number of semantic text notes on part,"
     "number of semantic text notes on geometry,number of semantic text notes on pmi,"
     "saved view scale,saved view camera coordinates,saved view world coordinates,"
     "visible geometry surface area,visible geometry curve length,"
     // For one element or its graphic.
     "datum references,number of datum references,number of pmi presentation elements,"
     "equivalent unicode string,font name,affected area,affected curve length,"
     "polyline curve length,polyline centre point,number of segments,tessellated curve length,"
     "tessellated curve centre point,number of facets,tessellated surface area,"
     "tessellated surface centre point"},
    {"attribute",
     "part user attributes,instance user attributes,solid user attributes,face user attributes,"
     "edge user attributes,vertex user attributes,geometric set user attributes,"
     "pmi user attributes,user attribute groups,group user attributes,text user attributes,"
     "integer user attributes,real user attributes,boolean user attributes,"
     "measure value user attributes"},
    {"composite", ""},
    {"fea", ""},
});

class NameChecker {
 public:
  explicit NameChecker(Findings& findings) : findings_(findings) {}

  void check(const traits::PropertyLink& link) {
    const std::string name = traits::plain_name(link.property.of("property_definition", "name"));
    constexpr std::string_view ending = " validation property";
    if (!name.ends_with(ending)) return;
    const auto family = std::ranges::find(
        property_families, name.substr(0, name.size() - ending.size()), &PropertyFamily::name);
    if (family == property_families.end())
      return report(link.property, quoted_name(name) + " is no known family of properties");
    if (family->names.empty() ||
        !checked_.emplace(link.representation.index(), family->name).second)
      return;

    const std::vector<std::string_view> known = split(family->names, ',');
    const auto check_name = [&](const Node& instance, const std::string& each) {
      if (each.empty() || std::ranges::count(known, each) != 0) return;
      report(instance, fmt::format("{} is no known name in a {}", quoted_name(each), name));
    };
    check_name(link.representation,
               traits::plain_name(link.representation.of("representation", "name")));
    for (const Node& item : link.representation["items"].items())
      check_name(item, traits::item_name(item));
  }

 private:
  /// An exporter makes the same mistake for every part.
  void report(const Node& instance, const std::string& message) {
    if (reported_.insert(message).second)
      findings_.add("validation_property_name", instance, message);
  }

  Findings& findings_;
  std::set<std::pair<mapping::Index, std::string_view>> checked_;
  std::set<std::string> reported_;
};

}  // namespace

void check_property_names(const std::vector<traits::PropertyLink>& properties, Findings& findings) {
  NameChecker checker(findings);
  for (const traits::PropertyLink& link : properties) checker.check(link);
}

}  // namespace stepdb::pmi
