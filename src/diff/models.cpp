#include "diff/models.hpp"

#include "base/text.hpp"
#include "graph/role.hpp"

namespace stepdb::diff {
namespace {

std::vector<Field> fields_of(const mapping::InstanceType& type, const express::Schema& schema) {
  std::map<std::string_view, std::size_t> name_counts;
  for (const mapping::Slot& slot : type.slots) ++name_counts[slot.attribute_name];
  std::vector<Field> fields;
  for (const mapping::Slot& slot : type.slots) {
    const std::string role = graph::role_name(type, fields.size());
    const bool is_clear = slot.attribute != nullptr && name_counts[slot.attribute_name] == 1;
    fields.push_back({is_clear ? slot.attribute_name : role, hash_text(role),
                      Shape(schema, slot.attribute != nullptr ? slot.attribute->type : nullptr)});
  }
  return fields;
}

/// From the entries "#5=<address>;" of a REFERENCE section.
std::map<std::uint64_t, std::string_view> addresses_in(std::string_view section) {
  std::map<std::uint64_t, std::string_view> addresses;
  for (const std::string_view entry : split(section, '>')) {
    const std::size_t sign = entry.find('#');
    const std::size_t equals = entry.find('=');
    if (sign > equals || equals == std::string_view::npos) continue;
    if (const auto number = parse_unsigned(trim(entry.substr(sign + 1, equals - sign - 1)))) {
      addresses[*number] = trim(entry.substr(equals + 1));
    }
  }
  return addresses;
}

void collect_reals(std::span<const part21::Value> values, std::vector<double>& reals) {
  for (const part21::Value& value : values) {
    if (value.is(part21::ValueKind::real)) reals.push_back(value.real());
    if (value.is(part21::ValueKind::list)) collect_reals(value.items(), reals);
    if (value.is(part21::ValueKind::typed)) collect_reals({&value.inner(), 1}, reals);
  }
}

}  // namespace

Shape Shape::inside(const part21::Value& typed) const {
  const bool may_have_order =
      typed.inner().is(part21::ValueKind::list) || typed.inner().is(part21::ValueKind::typed);
  const express::DefinedType* named =
      may_have_order ? schema_->find_type(typed.type_name()) : nullptr;
  return {*schema_, named != nullptr ? named->type : nullptr};
}

Models::Models(const mapping::Population& before, const mapping::Population& after,
               double tolerance)
    : old_count_(static_cast<Node>(before.instances.size())),
      size_(static_cast<Node>(before.instances.size() + after.instances.size())),
      tolerance_(tolerance) {
  add_layouts(before, after);
  sides_ = {make_side(before), make_side(after)};
  if (tolerance == 0) return;
  std::vector<double> reals;
  for (Node node = 0; node < size_; ++node) collect_reals(instance(node).values(), reals);
  real_classes_ = RealClasses(std::move(reals), tolerance);
}

std::string_view Models::address(Node holder, const part21::Value& reference) const {
  const auto& addresses = side_of(holder).addresses;
  const auto found = addresses.find(reference.number());
  return found != addresses.end() ? found->second : "";
}

void Models::add_layouts(const mapping::Population& before, const mapping::Population& after) {
  std::map<std::string_view, std::uint32_t> kinds;
  // A schema that knows a form has the say over one that does not.
  for (const bool is_known : {true, false}) {
    for (const mapping::Population* population : {&before, &after}) {
      for (const mapping::InstanceType& type : population->types.all()) {
        if (type.is_known() != is_known || layouts_.contains(type.form)) continue;
        const std::uint32_t kind = kinds.try_emplace(type.name, kinds.size()).first->second;
        layouts_[type.form] = {kind, fields_of(type, population->schema())};
      }
    }
  }
}

Models::Side Models::make_side(const mapping::Population& population) const {
  Side side = {population.instances, {}, addresses_in(population.envelope.references)};
  for (const mapping::InstanceType& type : population.types.all()) {
    side.layouts.push_back(&layouts_.at(type.form));
  }
  return side;
}

}  // namespace stepdb::diff
