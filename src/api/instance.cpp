#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "api/model_state.hpp"
#include "api/values.hpp"
#include "base/text.hpp"
#include "graph/answers.hpp"
#include "graph/picture.hpp"
#include "stepdb/model.hpp"
#include "store/reading/export.hpp"

namespace stepdb {

using api::Lease;

namespace {

/// The index of the instance that a reference leads to.
part21::Index index_of_target(const StoredModel& model, const Value& reference) {
  if (reference.id() >= model.first_id && reference.id() <= model.last_id)
    return model.index_of(reference.id());
  throw Error(Failure::usage, codes::unknown_instance,
              fmt::format("the reference to #{} leads to no instance of {}", reference.number(),
                          model.label()));
}

Error no_such_attribute(const mapping::Instance& instance, const std::string& name) {
  std::vector<std::string> names;
  for (const express::Entity* entity : instance.type->entities) {
    for (const express::Attribute* attribute : entity->attributes) names.push_back(attribute->name);
  }
  return {Failure::usage, codes::unknown_attribute,
          fmt::format("#{} {} has no attribute '{}'{}", instance.number, instance.type->name, name,
                      did_you_mean(name, names))};
}

/// Nothing for an attribute that has to be computed.
std::optional<Value> stored_attribute(store::InstanceReader& reader, const StoredModel& model,
                                      part21::Index index, const std::string& name) {
  const api::StoredValues value_of{reader.schema(), model.first_id};
  const mapping::Instance instance = reader.read(index);
  const std::vector<mapping::Slot>& slots = instance.type->slots;
  // As in the views, a name that two supertypes declare is the earlier one's.
  for (std::size_t i = 0; i < slots.size(); ++i) {
    if (slots[i].attribute_name != name || slots[i].is_derived) continue;
    return value_of(instance.values()[i], slots[i].attribute ? slots[i].attribute->type : nullptr);
  }
  const express::Attribute* attribute = rules::attribute_named(*instance.type, name);
  if (attribute == nullptr) throw no_such_attribute(instance, name);
  if (const auto slot = instance.type->slot_of(*attribute); slot && !slots[*slot].is_derived) {
    return value_of(instance.values()[*slot], attribute->type);
  }
  if (attribute->kind != express::AttributeKind::inverse) return std::nullopt;
  Arena arena;
  for (const graph::InverseValue& inverse : graph::inverse_attributes(reader, index)) {
    if (inverse.attribute->original == attribute->original)
      return value_of(graph::value_of(inverse, reader, arena));
  }
  return std::nullopt;
}

}  // namespace

std::vector<Attribute> api::attributes_of(store::InstanceReader& reader, const StoredModel& model,
                                          part21::Index index) {
  const api::StoredValues value_of{reader.schema(), model.first_id};
  const mapping::Instance instance = reader.read(index);
  std::vector<Attribute> attributes;
  std::set<std::string> names;
  const auto add = [&](Attribute next, const std::string& entity) {
    if (!names.insert(next.name).second) next.name = entity + "__" + next.name;
    attributes.push_back(std::move(next));
  };
  for (std::size_t i = 0; i < instance.values().size(); ++i) {
    const mapping::Slot& slot = instance.type->slots[i];
    const Value value =
        value_of(instance.values()[i], slot.attribute ? slot.attribute->type : nullptr);
    add({slot.attribute_name,
         value.is(Value::Kind::derived) ? Attribute::Kind::derived : Attribute::Kind::explicit_,
         value},
        slot.entity_name);
  }
  Arena arena;
  for (const graph::InverseValue& inverse : graph::inverse_attributes(reader, index)) {
    add({inverse.attribute->name, Attribute::Kind::inverse,
         value_of(graph::value_of(inverse, reader, arena))},
        inverse.attribute->owner->name);
  }
  return attributes;
}

Instance::Instance(Model model, std::int64_t id, std::uint64_t number, std::uint64_t line,
                   std::string type)
    : model_(std::move(model)), id_(id), number_(number), line_(line), type_(std::move(type)) {}

Instance Model::instance(std::uint64_t number) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader& reader = lease.reader(model);
    const part21::Index index = reader.find(number);
    const mapping::Instance found = reader.identify(index);
    return Instance(*this, model.id_of(index), found.number, found.line, found.type->name);
  });
}

Instance Model::instance(const Value& reference) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    const mapping::Instance found = lease.reader(model).identify(index_of_target(model, reference));
    return Instance(*this, reference.id(), found.number, found.line, found.type->name);
  });
}

std::vector<Instance> Model::instances(const std::string& entity) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader& reader = lease.reader(model);
    const express::Entity* wanted =
        entity.empty() ? nullptr : &graph::require_entity(reader.schema(), entity);
    std::vector<Instance> found;
    std::int64_t id = model.first_id;
    for (const mapping::Instance& each : reader.identify_all()) {
      if (wanted == nullptr || each.type->is_a(*wanted))
        found.push_back(Instance(*this, id, each.number, each.line, each.type->name));
      ++id;
    }
    return found;
  });
}

std::string Model::describe(const Value& value) const {
  return state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader& reader = lease.reader(model);
    return api::to_text(value, [&](const Value& reference) {
      return fmt::format("#{} {}", reference.number(),
                         reader.identify(index_of_target(model, reference)).type->name);
    });
  });
}

bool Instance::is_a(const std::string& entity) const {
  return model_.state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader& reader = lease.reader(model);
    return reader.identify(model.index_of(id_))
        .type->is_a(graph::require_entity(reader.schema(), entity));
  });
}

Value Instance::attribute(const std::string& name) const {
  const std::string wanted = to_lower(name);
  const std::optional<Value> stored =
      model_.state_->read([&](Lease& lease, const StoredModel& model) {
        return stored_attribute(lease.reader(model), model, model.index_of(id_), wanted);
      });
  if (stored) return *stored;
  return model_.state_->with_loaded({}, [&](rules::LoadedModel& loaded) {
    const part21::Index index = loaded.model().index_of(id_);
    const mapping::Instance& instance = loaded.population().instances[index];
    const express::Attribute* attribute = rules::attribute_named(*instance.type, wanted);
    if (attribute == nullptr) throw no_such_attribute(instance, wanted);
    return loaded.value_of(*attribute, index);
  });
}

std::vector<Attribute> Instance::attributes() const {
  return model_.state_->read([&](Lease& lease, const StoredModel& model) {
    return api::attributes_of(lease.reader(model), model, model.index_of(id_));
  });
}

std::vector<Instance> Instance::users(const std::string& role) const {
  return model_.state_->read([&](Lease& lease, const StoredModel& model) {
    store::InstanceReader& reader = lease.reader(model);
    const graph::RoleFilter roles(reader.schema(), {role});
    std::vector<Instance> users;
    for (const graph::Edge& reference :
         graph::references_at(reader, model.index_of(id_), Direction::users, roles)) {
      if (!users.empty() && users.back().id_ == model.id_of(reference.from)) continue;
      const mapping::Instance user = reader.identify(reference.from);
      users.push_back(
          Instance(model_, model.id_of(reference.from), user.number, user.line, user.type->name));
    }
    return users;
  });
}

void Instance::follow(const ReferencesQuestion& question,
                      const std::function<void(const ReachedInstance&)>& visit) const {
  model_.state_->read([&](Lease& lease, const StoredModel& model) {
    graph::follow_references(lease.reader(model), model.index_of(id_), question,
                             api::shielded(visit));
  });
}

std::optional<Chain> Instance::path_to(const Instance& other, const PathQuestion& question) const {
  return model_.state_->read([&](Lease& lease, const StoredModel& model) {
    if (other.model().stored().sha256 != model.sha256) {
      throw Error(Failure::usage, codes::usage, "no reference leads from one model to another");
    }
    return graph::path_between(lease.reader(model), model.index_of(id_),
                               other.model().stored().index_of(other.id_), question);
  });
}

std::string Instance::draw(const PictureOptions& options) const {
  const std::string dot = model_.state_->read([&](Lease& lease, const StoredModel& model) {
    return graph::draw_neighbourhood(lease.reader(model), model.index_of(id_), options);
  });
  return options.is_svg ? api::guarded({}, [&] { return graph::render_svg(dot); }) : dot;
}

void Instance::write(const ByteSink& sink, const Monitor& monitor) const {
  model_.state_->call(store::Access::read, monitor, [&](Lease& lease, const StoredModel& model) {
    const std::vector<part21::Index> needed =
        graph::needed_by(lease.reader(model), model.index_of(id_));
    api::notify(monitor,
                store::export_instances(lease.connection(), model, needed, api::shielded(sink)));
  });
}

}  // namespace stepdb
