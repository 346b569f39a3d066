#include <fmt/format.h>

#include <cmath>
#include <map>

#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

void check_values(const Dimension& dimension, Findings& findings) {
  if (dimension.representations.empty()) return;
  if (!dimension.value && !dimension.minimum && !dimension.maximum) {
    findings.add("pmi_dimension_without_value", dimension, "dimension",
                 "has a representation that holds no value");
  } else if (!dimension.value || traits::item_name(dimension.value->measure) != "nominal value") {
    findings.add("pmi_no_nominal_value", dimension, "dimension",
                 "has no measure named 'nominal value'");
  }
}

void check_limits(const Dimension& dimension, Findings& findings) {
  const double least = dimension.minimum ? dimension.minimum->value : -HUGE_VAL;
  const double most = dimension.maximum ? dimension.maximum->value : HUGE_VAL;
  if (most < least) {
    findings.add("pmi_reversed_limits", dimension, "dimension",
                 "has its upper limit below its lower limit");
  } else if (most == least) {
    findings.add("pmi_doubtful_limits", dimension, "dimension", "has two equal limits");
  } else if (dimension.value && most < dimension.value->value) {
    findings.add("pmi_doubtful_limits", dimension, "dimension",
                 "has its upper limit below its nominal value, " + dimension.value->text());
  }
}

void check_note(const Dimension& dimension, const Node& note, Findings& findings) {
  const std::string text = traits::plain_name(note["description"]);
  const std::string name = traits::item_name(note);
  const bool is_note = text == "theoretical" || text == "auxiliary";
  if (!sign_of(dimension_modifiers(), text)) {
    findings.add("pmi_dimension_modifier", dimension, "dimension",
                 "has the unknown note or modifier " + quoted_name(text));
  } else if (is_note && name != "dimensional note") {
    findings.add("pmi_dimension_modifier", dimension, "dimension",
                 fmt::format("has {} in an item named {}, not 'dimensional note'",
                             quoted_name(text), quoted_name(name)));
  }
}

void check_names(const Dimension& dimension, Findings& findings) {
  if (!dimension.is_angle) {
    const std::string name = traits::plain_name(dimension.name());
    if (dimension.is_location ? !is_location_name(name) : !sign_of(size_names(), name)) {
      findings.add(dimension.is_location ? "pmi_location_name" : "pmi_size_name", dimension,
                   "dimension", "has the unknown name " + quoted_name(dimension.type));
    }
  }
  for (const Node& note : dimension.notes) check_note(dimension, note, findings);
  for (const Node& representation : dimension.representations) {
    const std::string name = traits::plain_name(representation.of("representation", "name"));
    if (name.empty() || name == "envelope requirement" || name == "independency") continue;
    findings.add("pmi_representation_name", dimension, "dimension",
                 "has a representation named " + quoted_name(name));
  }
}

/// One finding for each part: its first dimension in another unit than the first of all.
void check_units(const Pmi& pmi, Findings& findings) {
  std::map<std::optional<std::size_t>, const Dimension*> firsts;
  for (const Dimension& dimension : pmi.dimensions) {
    const std::vector<const Quantity*> all = dimension.quantities();
    if (all.empty() || all.front()->is_angle || !all.front()->size_of_unit) continue;
    const Dimension*& first = firsts.try_emplace(dimension.part, &dimension).first->second;
    if (first == nullptr) continue;
    const double ratio = all.front()->size_of_unit.value_or(1) /
                         first->quantities().front()->size_of_unit.value_or(1);
    if (std::abs(ratio - 1) < 1e-6) continue;
    findings.add("pmi_mixed_units", dimension, "dimension",
                 fmt::format("has the unit {}, and #{} the unit {}", dimension.unit(),
                             first->instance.number(), first->unit()));
    first = nullptr;
  }
}

void check_shared_geometry(const Pmi& pmi, Findings& findings) {
  std::map<std::vector<mapping::Index>, const Dimension*> firsts;
  for (const Dimension& dimension : pmi.dimensions) {
    if (dimension.items.empty() || dimension.is_cut) continue;
    std::vector<mapping::Index> items(dimension.items.size());
    std::ranges::transform(dimension.items, items.begin(), &Node::index);
    const auto [first, is_new] = firsts.try_emplace(std::move(items), &dimension);
    if (is_new) continue;
    findings.add("pmi_dimensions_share_geometry", dimension, "dimension",
                 fmt::format("is on the same geometry as #{}", first->second->instance.number()));
  }
}

}  // namespace

void check_dimensions(const Pmi& pmi, Findings& findings) {
  for (const Dimension& dimension : pmi.dimensions) {
    if (dimension.is_cut) continue;
    findings.require_geometry("pmi_dimension_without_geometry", dimension, "dimension");
    check_values(dimension, findings);
    check_limits(dimension, findings);
    check_names(dimension, findings);
  }
  check_units(pmi, findings);
  check_shared_geometry(pmi, findings);
}

}  // namespace stepdb::pmi
