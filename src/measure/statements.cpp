#include "measure/statements.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "space/placement.hpp"
#include "space/units.hpp"
#include "traits/names.hpp"

namespace stepdb::measure {
namespace {

using mapping::Node;
using traits::item_name;
using traits::plain_name;

/// Many properties may share a representation, and a cloud of sampling points is large.
constexpr std::size_t most_statements_of_one_representation = 32;

enum class Family : std::uint8_t { geometric, assembly, tessellated };

struct PropertyFacts {
  std::string_view name;
  int dimension;
};

constexpr std::array<PropertyFacts, 13> property_facts = {{{"volume", 3},
                                                           {"area", 2},
                                                           {"wetted_area", 2},
                                                           {"centroid", 1},
                                                           {"surfaces_area", 2},
                                                           {"surfaces_centroid", 1},
                                                           {"box", 1},
                                                           {"tessellated_area", 2},
                                                           {"tessellated_centroid", 1},
                                                           {"tessellated_box", 1},
                                                           {"children", 0},
                                                           {"notional_centroid", 1},
                                                           {"other", 0}}};

std::optional<Family> family_named(const std::string& name) {
  if (name == "geometric validation property") return Family::geometric;
  if (name == "assembly validation property") return Family::assembly;
  if (name == "tessellated validation property") return Family::tessellated;
  return std::nullopt;
}

Property property_named(std::string_view name) {
  static constexpr std::array<std::pair<std::string_view, Property>, 15> names = {{
      {"volume measure", Property::volume},
      {"volume", Property::volume},
      {"surface area measure", Property::area},
      {"surface area", Property::area},
      {"wetted area measure", Property::wetted_area},
      {"centre point", Property::centroid},
      {"centroid", Property::centroid},
      {"independent surface area measure", Property::surfaces_area},
      {"surface centre point", Property::surfaces_centroid},
      {"bounding box corner point", Property::box},
      {"bounding box", Property::box},
      {"tessellated surface area", Property::tessellated_area},
      {"tessellated surface centre point", Property::tessellated_centroid},
      {"number of children", Property::children},
      {"notional solids centroid", Property::notional_centroid},
  }};
  const auto found = std::ranges::find(names, name, &decltype(names)::value_type::first);
  return found == names.end() ? Property::other : found->second;
}

Property property_of(const Node& item, const Node& representation, Family family) {
  const std::string name = item_name(item);
  const Property of_whole = property_named(plain_name(representation.of("representation", "name")));
  Property property = property_named(name);
  if (property == Property::other && name.empty()) property = of_whole;
  if (property == Property::other && item["value_component"].type_name() == "VOLUME_MEASURE")
    property = Property::volume;
  if (property == Property::centroid &&
      (family == Family::assembly || of_whole == Property::notional_centroid))
    return Property::notional_centroid;
  if (property == Property::box && family == Family::tessellated) return Property::tessellated_box;
  return property;
}

/// Adds an item's numbers to those that the statement has.
void read_numbers(Statement& statement, const Node& item) {
  const std::optional<double> millimetres = statement.millimetres;
  const int dimension = dimension_of(statement.property);
  if (dimension == 1) {
    if (const auto point = space::point_of(item, 1))
      statement.numbers.insert(statement.numbers.end(), {point->x, point->y, point->z});
    statement.factor = millimetres;
    return;
  }
  std::optional<double> number = item["value_component"].real();
  if (!number) number = item["the_value"].real();
  if (number && std::isfinite(*number)) statement.numbers = {*number};
  if (dimension == 0) {
    statement.factor = 1;
  } else if (!item["unit_component"].is_unset()) {
    statement.factor = space::size_of_unit(item["unit_component"]);
  } else if (millimetres) {
    statement.factor = std::pow(*millimetres, dimension);
  }
}

/// Two corners, in any order, become three minima and three maxima.
void order_corners(std::vector<double>& numbers) {
  if (numbers.size() != 6) return numbers.clear();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (numbers[axis] > numbers[axis + 3]) std::swap(numbers[axis], numbers[axis + 3]);
  }
}

/// Without their subject.
std::vector<Statement> statements_of(const Node& representation, Family family,
                                     std::optional<double> millimetres) {
  std::vector<Statement> statements;
  std::optional<Statement> box;
  std::set<std::string> other_names;
  for (const Node& item : representation["items"].items()) {
    if (!item) continue;
    Statement statement{property_of(item, representation, family), {}, item, millimetres};
    if (statement.property == Property::box || statement.property == Property::tessellated_box) {
      if (!box) box = statement;
      read_numbers(*box, item);
    } else if (statement.property != Property::other ||
               other_names.insert(item_name(item)).second) {
      if (statements.size() == most_statements_of_one_representation) {
        statements.push_back({Property::other, {}, item, millimetres});
        break;
      }
      read_numbers(statement, item);
      statements.push_back(std::move(statement));
    }
  }
  if (box) order_corners(statements.emplace_back(*box).numbers);
  return statements;
}

}  // namespace

std::string_view name_of(Property property) {
  return property_facts.at(static_cast<std::size_t>(property)).name;
}

int dimension_of(Property property) {
  return property_facts.at(static_cast<std::size_t>(property)).dimension;
}

std::vector<Statement> statements_in(const mapping::Population& population) {
  std::vector<Statement> statements;
  std::map<std::pair<mapping::Index, Family>, std::vector<Statement>> known;
  std::map<mapping::Index, space::Scale> scales;
  for (const Node& tie : instances_of(population, "property_definition_representation")) {
    const Node property = tie["definition"];
    const Node representation = tie["used_representation"];
    const auto family = family_named(plain_name(property.of("property_definition", "name")));
    if (!family || !representation) continue;
    const auto [entry, is_new] = known.try_emplace({representation.index(), *family});
    const Node context = representation["context_of_items"];
    if (!scales.contains(context.index())) scales[context.index()] = space::scale_of(context);
    if (is_new)
      entry->second = statements_of(representation, *family, scales[context.index()].millimetres);
    Node subject = property["definition"];
    if (subject.is("product_definition_shape")) subject = subject["definition"];
    for (const Statement& statement : entry->second)
      statements.emplace_back(statement).subject = subject;
  }
  return statements;
}

}  // namespace stepdb::measure
