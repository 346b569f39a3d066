#include "store/reading/table_reader.hpp"

#include <fmt/format.h>

#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

using mapping::Instance;
using part21::Value;

TableReader::TableReader(Connection& repository, StoredModel model, mapping::TypeTable& types,
                         Numbering numbering)
    : database_(repository.database()),
      model_(std::move(model)),
      types_(types),
      numbering_(std::move(numbering)),
      decoder_(*types.schema(),
               [this](Id id) -> std::optional<Value> {
                 if (id < model_.first_id || id > model_.last_id) return std::nullopt;
                 const part21::Index index = model_.index_of(id);
                 return Value::of_reference(numbering_.number_of(index), index);
               }),
      tables_(database_),
      identities_(database_,
                  "SELECT _no, _type, _line FROM main.step_instance_row WHERE _id BETWEEN ? AND ?"),
      verbatim_(database_,
                "SELECT _id, position, value FROM main.step_verbatim WHERE _id BETWEEN ? AND ?") {}

void TableReader::identify(part21::Index first, std::span<Instance> instances) {
  identities_.start(model_.id_of(first), model_.id_of(first) + std::ssize(instances) - 1);
  for (Instance& instance : instances) {
    if (!identities_.next()) throw damage("an instance of " + model_.label() + " is missing");
    instance.number = static_cast<std::uint64_t>(identities_.integer(0));
    instance.type = &type_with_id(identities_.integer(1));
    instance.line = static_cast<std::uint64_t>(identities_.integer(2));
  }
  identities_.next();  // Runs the statement to its end, which releases its lock.
}

void TableReader::read_values(part21::Index first, std::span<Instance> instances, Arena& arena) {
  std::size_t value_count = 0;
  std::vector<std::size_t> instances_of_type(types_.all().size());
  for (const Instance& instance : instances) {
    value_count += instance.type->slots.size();
    ++instances_of_type[instance.type->index];
  }
  Run run{model_.id_of(first), instances, arena.allocate<Value>(value_count),
          std::vector<bool>(value_count), arena};
  Value* next = run.values.data();
  for (Instance& instance : instances) {
    instance.first_value = next;
    for (const mapping::Slot& slot : instance.type->slots) {
      *next++ = slot.is_derived ? Value::of_derived() : Value();
    }
  }
  read_verbatim(run);

  std::map<std::uint32_t, std::size_t> rows_of_entity;
  for (const mapping::InstanceType& type : types_.all()) {
    if (instances_of_type[type.index] == 0) continue;
    for (const express::Entity* entity : type.entities) {
      rows_of_entity[entity->index] += instances_of_type[type.index];
    }
  }
  for (const auto& [entity, row_count] : rows_of_entity) {
    read_table(*types_.schema()->entities()[entity], row_count, run);
  }
}

const mapping::InstanceType& TableReader::type_with_id(std::int64_t id) {
  const mapping::InstanceType*& type = type_by_id_[id];
  if (type == nullptr) {
    const auto forms = select_texts(database_, "SELECT form FROM main.step_type WHERE id = ?", id);
    if (forms.empty()) throw damage("an instance of " + model_.label() + " has no type");
    type = &types_.type_of_form(forms.front());
  }
  return *type;
}

void TableReader::read_verbatim(Run& run) {
  for (verbatim_.start(run.first_id, run.last_id()); verbatim_.next();) {
    const Id id = verbatim_.integer(0);
    const auto slot = static_cast<std::size_t>(verbatim_.integer(1));
    const mapping::SqlValue text = verbatim_.value(2);
    if (slot >= run.instance(id).type->slots.size() || !text.is(mapping::SqlValue::Kind::text)) {
      throw damage_at(run.instance(id), "has a stray row in step_verbatim");
    }
    run.values[run.place(id, slot)] =
        part21::parse_value(text.text(), run.arena, numbering_.index_of);
    run.is_verbatim[run.place(id, slot)] = true;
  }
}

void TableReader::read_table(const express::Entity& entity, std::size_t row_count, Run& run) {
  std::vector<std::pair<const express::Attribute*, bool>> attributes;
  for (const express::Attribute* attribute : mapping::own_attributes(entity)) {
    attributes.emplace_back(attribute, mapping::has_type_column(*attribute->type));
  }
  if (attributes.empty()) return;
  if (!cursors_.contains(&entity)) {
    const mapping::Table table = mapping::table_of(entity);
    cursors_.try_emplace(&entity, database_,
                         fmt::format("SELECT {} FROM main.{} WHERE _id BETWEEN ? AND ?",
                                     tables_.column_list(table), sql_name(table.name)));
  }

  std::vector<bool> has_row(run.instances.size());
  Cursor& rows = cursors_.at(&entity);
  for (rows.start(run.first_id, run.last_id()); rows.next(); --row_count) {
    const Id id = rows.integer(0);
    if (id < run.first_id || id > run.last_id())
      throw damage("_" + entity.name + " is out of order");
    const Instance& instance = run.instance(id);
    if (!instance.type->is_a(entity))
      throw damage_at(instance, "has a stray row in _" + entity.name);
    has_row[id - run.first_id] = true;
    int column = 1;
    for (const auto& [attribute, has_type_column] : attributes) {
      mapping::StoredValue stored{rows.value(column++)};
      if (has_type_column) stored.type_name = rows.value(column++);
      const auto slot = instance.type->slot_of(*attribute);
      if (!slot || run.is_verbatim[run.place(id, *slot)]) continue;
      const std::optional<Value> value = decoder_.decode(stored, *attribute->type, run.arena);
      if (!value) throw damage_at(instance, "has an impossible " + attribute->name);
      if (!value->is(part21::ValueKind::unset)) run.values[run.place(id, *slot)] = *value;
    }
  }
  if (mapping::omits_empty_rows(entity)) {
    fill_omitted_rows(entity, has_row, run);
  } else if (row_count != 0) {
    throw damage(fmt::format("rows of {} are missing from _{}", model_.label(), entity.name));
  }
}

void TableReader::fill_omitted_rows(const express::Entity& entity, const std::vector<bool>& has_row,
                                    Run& run) {
  const express::Attribute& attribute = *mapping::own_attributes(entity).front();
  for (Id id = run.first_id; id <= run.last_id(); ++id) {
    const mapping::InstanceType& type = *run.instance(id).type;
    if (has_row[id - run.first_id] || !type.is_a(entity)) continue;
    const auto slot = type.slot_of(attribute);
    if (!slot || run.is_verbatim[run.place(id, *slot)]) continue;
    run.values[run.place(id, *slot)] = Value::of_text(part21::ValueKind::string, "");
  }
}

Error TableReader::damage_at(const Instance& instance, const std::string& what) const {
  return damage(fmt::format("#{} of {} {}", instance.number, model_.label(), what));
}

}  // namespace stepdb::store
