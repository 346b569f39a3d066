#include "mapping/node.hpp"

#include <algorithm>

namespace stepdb::mapping {
namespace {

bool has_entity(const InstanceType& type, std::string_view name) {
  return std::any_of(type.entities.rbegin(), type.entities.rend(),
                     [&](const express::Entity* entity) { return entity->name == name; });
}

}  // namespace

Node::Node(const Population& population, Index index)
    : population_(&population),
      index_(index < population.instances.size() ? index : part21::dangling) {}

Node::Node(const Population& population, const part21::Value& value)
    : population_(&population), value_(&value) {
  while (value_->is(part21::ValueKind::typed)) {
    type_name_ = value_->type_name();
    value_ = &value_->inner();
  }
  if (value_->is_resolved()) index_ = value_->target();
}

bool Node::is(std::string_view entity) const {
  return *this && has_entity(*instance().type, entity);
}

Node Node::operator[](std::string_view attribute) const {
  return of({}, attribute);
}

Node Node::of(std::string_view entity, std::string_view attribute) const {
  if (!*this) return {};
  const std::vector<Slot>& slots = instance().type->slots;
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (slots[i].attribute_name == attribute && (entity.empty() || slots[i].entity_name == entity))
      return {*population_, instance().first_value[i]};
  }
  return {};
}

std::vector<Node> Node::items() const {
  std::vector<Node> nodes;
  if (!has(part21::ValueKind::list)) return nodes;
  nodes.reserve(value_->items().size());
  for (const part21::Value& item : value_->items()) nodes.emplace_back(*population_, item);
  return nodes;
}

std::optional<double> Node::real() const {
  if (has(part21::ValueKind::real)) return value_->real();
  if (has(part21::ValueKind::integer)) return static_cast<double>(value_->integer());
  return std::nullopt;
}

std::optional<std::int64_t> Node::integer() const {
  if (has(part21::ValueKind::integer)) return value_->integer();
  return std::nullopt;
}

std::optional<bool> Node::flag() const {
  if (!has(part21::ValueKind::enumeration) || (text() != "T" && text() != "F")) return std::nullopt;
  return text() == "T";
}

std::string_view Node::text() const {
  return has(part21::ValueKind::string) || has(part21::ValueKind::enumeration) ? value_->text()
                                                                               : std::string_view();
}

std::optional<std::uint64_t> Node::external_number() const {
  if (!has(part21::ValueKind::reference) || value_->target() != part21::external)
    return std::nullopt;
  return value_->number();
}

std::vector<Node> instances_of(const Population& population, std::string_view entity) {
  std::vector<bool> is_wanted;
  for (const InstanceType& type : population.types.all()) {
    is_wanted.push_back(has_entity(type, entity));
  }
  std::vector<Node> nodes;
  if (std::find(is_wanted.begin(), is_wanted.end(), true) == is_wanted.end()) return nodes;
  for (Index index = 0; index < population.instances.size(); ++index) {
    if (is_wanted[population.instances[index].type->index]) nodes.emplace_back(population, index);
  }
  return nodes;
}

Extents::Extents(const Population& population)
    : population_(population), by_type_(population.types.all().size()) {
  for (Index index = 0; index < population.instances.size(); ++index) {
    const InstanceType& type = *population.instances[index].type;
    if (!type.slots.empty()) by_type_[type.index].push_back(index);
  }
}

std::vector<Node> Extents::of(std::string_view entity) const {
  const express::Entity* wanted = population_.schema().find_entity(entity);
  return where([&](const auto& type) { return wanted != nullptr && type.is_a(*wanted); });
}

std::vector<Node> Extents::where(const std::function<bool(const InstanceType&)>& is_wanted) const {
  std::vector<Node> nodes;
  for (const InstanceType& type : population_.types.all()) {
    if (!is_wanted(type)) continue;
    for (const Index index : by_type_[type.index]) nodes.emplace_back(population_, index);
  }
  std::ranges::sort(nodes, {}, &Node::index);
  return nodes;
}

}  // namespace stepdb::mapping
