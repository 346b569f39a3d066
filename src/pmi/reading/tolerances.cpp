#include <fmt/format.h>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

std::string tolerance_type_of(const Node& tolerance) {
  for (const Symbol& type : tolerance_types()) {
    if (tolerance.is(fmt::format("{}_tolerance", type.name))) return std::string(type.name);
  }
  // Before there were subtypes, the name gave the type.
  std::string name = traits::plain_name(tolerance.of("geometric_tolerance", "name"));
  replace_last(name, " tolerance", "");
  std::ranges::replace(name, ' ', '_');
  return sign_of(tolerance_types(), name) ? name : "geometric";
}

class ToleranceReader {
 public:
  ToleranceReader(Links& links, Tolerance& tolerance)
      : links_(links), tolerance_(tolerance), instance_(tolerance.instance) {}

  void read() {
    tolerance_.type = tolerance_type_of(instance_);
    tolerance_.magnitude = quantity(instance_["magnitude"]);
    tolerance_.maximum = quantity(instance_["maximum_upper_tolerance"]);
    tolerance_.displacement = quantity(instance_["displacement"]);
    tolerance_.compartments = read_compartments(links_, instance_["datum_system"], tolerance_);
    read_modifiers();
    read_unit_basis();
    read_zones();
    read_extent();
    write_text();
    reach_geometry(links_, {instance_["toleranced_shape_aspect"]}, tolerance_);
  }

 private:
  /// In the unit of the magnitude, since a frame shows none.
  std::optional<Quantity> quantity(const Node& measure) {
    std::optional<Quantity> found = read_quantity(links_, measure, tolerance_);
    return found && tolerance_.magnitude ? found->in_unit_of(*tolerance_.magnitude) : found;
  }

  void read_modifiers() {
    tolerance_.modifiers = {modifier_name(instance_["modifier"])};
    for (const Node& modifier : links_.list(instance_["modifiers"]))
      tolerance_.modifiers.push_back(modifier_name(modifier));
    order_modifiers(tolerance_.modifiers, tolerance_modifiers());
  }

  void read_unit_basis() {
    const std::optional<Quantity> first = quantity(instance_["unit_size"]);
    if (!first) return;
    const std::optional<Quantity> second = quantity(instance_["second_unit_size"]);
    const std::string area = modifier_name(instance_["area_type"]);
    std::string& text = tolerance_.per_unit;
    if (area == "circular") text = "⌀";
    if (area == "spherical") text = "S⌀";
    text += first->text();
    if (second || area == "square") text += "×" + second.value_or(*first).text();
  }

  void read_zones() {
    for (const Node& zone : links_.users(instance_, "tolerance_zone", "defining_tolerance")) {
      tolerance_.sources.insert(tolerance_.sources.end(), {zone, zone["form"]});
      if (tolerance_.zone.empty()) tolerance_.zone = traits::plain_name(zone["form"]["name"]);
      if (zone.is("tolerance_zone_with_datum")) read_indicator(zone);
      for (const Node& definition : links_.users(zone, "tolerance_zone_definition", "zone")) {
        tolerance_.sources.push_back(definition);
        if (definition.is("non_uniform_zone_definition")) tolerance_.is_non_uniform = true;
        if (!definition.is("projected_zone_definition")) continue;
        tolerance_.projections.push_back(definition);
        if (!tolerance_.projected) tolerance_.projected = quantity(definition["projected_length"]);
      }
    }
    if (tolerance_.zone == "non uniform") tolerance_.is_non_uniform = true;
  }

  /// The small frame beside the frame, which says how the zone lies to a datum.
  void read_indicator(const Node& zone) {
    const bool is_oriented = zone.is("oriented_tolerance_zone");
    const std::string direction = modifier_name(zone[is_oriented ? "orientation" : "direction"]);
    indicators_ += " | ◁" + std::string(sign_of(zone_directions(), direction).value_or(direction));
    for (const Compartment& each : read_compartments(links_, zone["datum_reference"], tolerance_))
      indicators_.append(" ").append(each.text);
    if (is_oriented) indicators_ += "▷";
  }

  void read_extent() {
    const Node subject = instance_["toleranced_shape_aspect"];
    if (subject.is("all_around_shape_aspect")) tolerance_.extent = "all around";
    if (subject.is("between_shape_aspect")) tolerance_.extent = "between";
    if (subject.is("product_definition_shape")) tolerance_.extent = "all over";
    for (const Node& each : links_.users(instance_, "geometric_tolerance_auxiliary_classification",
                                         "described_item")) {
      tolerance_.sources.push_back(each);
      tolerance_.extent = traits::plain_name(each["attribute_value"]);
    }
  }

  void write_text() {
    const std::string_view zone = sign_of(zone_forms(), tolerance_.zone).value_or("");
    std::string& text = tolerance_.text;
    text = fmt::format("{} | {}", sign_of(tolerance_types(), tolerance_.type).value_or("?"), zone);
    if (tolerance_.is_non_uniform && (!tolerance_.magnitude || tolerance_.magnitude->value == 0)) {
      text += "NON-UNIFORM";
    } else {
      text += tolerance_.magnitude ? tolerance_.magnitude->text() : "?";
    }
    if (tolerance_.displacement) text += " Ⓤ " + tolerance_.displacement->text();
    if (!tolerance_.per_unit.empty()) text += " / " + tolerance_.per_unit;
    text += signs_of(tolerance_.modifiers, tolerance_modifiers());
    if (!tolerance_.projections.empty()) text += " Ⓟ";
    if (tolerance_.projected && tolerance_.projected->value != 0)
      text += ' ' + tolerance_.projected->text();
    if (tolerance_.maximum) text += fmt::format(" {}{} MAX", zone, tolerance_.maximum->text());
    for (const Compartment& each : tolerance_.compartments) text.append(" | ").append(each.text);
    text += indicators_;
  }

  Links& links_;
  Tolerance& tolerance_;
  Node instance_;
  std::string indicators_;
};

/// Puts the lower lines of each composite frame after its top line, and numbers them.
std::vector<Tolerance> in_frames(const Links& links, std::vector<Tolerance> lines) {
  std::unordered_map<mapping::Index, std::size_t> places;
  for (std::size_t i = 0; i < lines.size(); ++i) places[lines[i].instance.index()] = i;
  std::vector<std::vector<std::size_t>> below(lines.size());
  std::vector<bool> is_lower(lines.size());
  for (const Node& each : links.extents().of("geometric_tolerance_relationship")) {
    const auto upper = places.find(each["relating_geometric_tolerance"].index());
    const auto lower = places.find(each["related_geometric_tolerance"].index());
    if (upper == places.end() || lower == places.end() ||
        !traits::plain_name(each["name"]).starts_with("composite"))
      continue;
    below[upper->second].push_back(lower->second);
    is_lower[lower->second] = true;
    lines[lower->second].sources.push_back(each);
  }

  std::vector<Tolerance> ordered;
  std::vector<bool> is_taken(lines.size());
  const auto take_frame = [&](std::size_t top) {
    const Node frame = lines[top].instance;
    std::vector<std::size_t> queue = {top};
    for (std::size_t next = 0, line = 0; next < queue.size(); ++next) {
      const std::size_t place = queue[next];
      if (is_taken[place]) continue;
      is_taken[place] = true;
      queue.insert(queue.end(), below[place].begin(), below[place].end());
      lines[place].frame = frame;
      lines[place].line = ++line;
      ordered.push_back(std::move(lines[place]));
    }
  };
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!is_lower[i]) take_frame(i);
  }
  // What is left is in a circle of lines, which has no top.
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (!is_taken[i]) take_frame(i);
  }
  return ordered;
}

}  // namespace

std::vector<Tolerance> read_tolerances(Links& links) {
  const auto read = [&](Tolerance& each) { ToleranceReader(links, each).read(); };
  return in_frames(links, read_each<Tolerance>(links, {"geometric_tolerance"}, read));
}

}  // namespace stepdb::pmi
