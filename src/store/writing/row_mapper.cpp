#include "store/writing/row_mapper.hpp"

#include <fmt/format.h>

#include "mapping/fit/fit.hpp"
#include "part21/writer.hpp"
#include "structure/outline.hpp"

namespace stepdb::store {
namespace {

using mapping::Affinity;
using mapping::SqlValue;
using part21::Value;
using part21::ValueKind;

constexpr std::size_t instances_per_batch = 4096;
/// A batch of large records ends sooner, so that memory does not grow with their number.
constexpr std::size_t text_per_batch = std::size_t{4} << 20;
/// SQLITE_MAX_LENGTH, as SQLite is built by default.
constexpr std::size_t longest_row = 1'000'000'000;
constexpr std::size_t references_per_batch = 16384;
constexpr std::uint64_t misfits_listed_per_rule = 1000;

/// The repository's own tables come first in a batch.
enum OwnTable : std::size_t { instance_table, verbatim_table, reference_table };

std::deque<mapping::Table> own_tables() {
  constexpr Affinity integer = Affinity::integer;
  return {
      {"step_instance_row",
       {{"_id", integer},
        {"_model", integer},
        {"_no", integer},
        {"_type", integer},
        {"_line", integer}}},
      {"step_verbatim",
       {{"_id", integer}, {"position", integer}, {"value", Affinity::text}},
       false},
      {"step_ref_row",
       {{"target", integer}, {"source", integer}, {"role", integer}, {"position", integer}},
       false},
  };
}

SqlValue integer(std::uint64_t value) {
  return SqlValue::of_integer(static_cast<std::int64_t>(value));
}

}  // namespace

RowMapper::RowMapper(const Reading& reading, const StoredModel& model, TypeIds& type_ids,
                     structure::Outliner* outliner)
    : reading_(reading),
      model_(model),
      type_ids_(type_ids),
      outliner_(outliner),
      reader_(reading.input, reading.survey, reading.options, *reading.schema),
      types_(reading.schema),
      encoder_(*reading.schema, model.first_id),
      tables_(own_tables()) {}

// Mapping the instances takes about three quarters of the time, and giving out the references the
// rest. So there are four steps for each instance: three as it is read, and one spread over those.
std::uint64_t RowMapper::steps() const {
  return std::uint64_t{4} * reading_.survey.instance_count;
}

bool RowMapper::next(RowBatch& batch) {
  batch.arena.clear();
  for (TableRows& rows : batch.tables) rows.values.clear();

  if (has_read_all_) {
    const std::size_t count =
        references_.take(references_per_batch, model_, rows_of(batch, reference_table));
    references_given_ += count;
    if (count == 0) return false;
    batch.steps_done = std::uint64_t{3} * index_ + index_ * references_given_ / references_.size();
    return true;
  }
  part21::Record record;
  std::size_t text = 0;
  for (std::size_t count = 0; count < instances_per_batch && text < text_per_batch; ++count) {
    has_read_all_ = !reader_.next(record, batch.arena);
    if (has_read_all_) break;
    map_record(record, batch);
    text += record.text_size;
  }
  if (has_read_all_) references_.sort(index_);
  batch.steps_done = std::uint64_t{3} * index_;
  return true;
}

std::vector<Finding> RowMapper::findings() const {
  std::vector<Finding> all = reader_.findings();
  all.insert(all.end(), misfits_.begin(), misfits_.end());
  for (const auto& [rule, count] : misfit_counts_) {
    if (count <= misfits_listed_per_rule) continue;
    all.push_back({rule.first, rule.second, std::nullopt, 0,
                   fmt::format("and {} more, which 'stepdb validate' lists",
                               count - misfits_listed_per_rule)});
  }
  return all;
}

RowMapper::TypePlan& RowMapper::plan_for(const mapping::InstanceType& type) {
  if (type.index < plans_.size()) return plans_[type.index];
  TypePlan& plan = plans_.emplace_back();
  plan.type_id = type_ids_.type_id(type);
  plan.roles.resize(type.slots.size());
  for (const express::Entity* entity : type.entities) {
    RowPlan row{.is_omitted_if_empty = mapping::omits_empty_rows(*entity)};
    for (const express::Attribute* attribute : mapping::own_attributes(*entity)) {
      row.columns.push_back({type.slot_of(*attribute), mapping::has_type_column(*attribute->type)});
    }
    if (row.columns.empty()) continue;
    const auto [entry, is_new] = table_of_entity_.emplace(entity, tables_.size());
    if (is_new) tables_.push_back(mapping::table_of(*entity));
    row.table = entry->second;
    plan.rows.push_back(std::move(row));
  }
  return plan;
}

std::vector<SqlValue>& RowMapper::rows_of(RowBatch& batch, std::size_t table) {
  while (batch.tables.size() <= table) batch.tables.push_back({&tables_[batch.tables.size()], {}});
  return batch.tables[table].values;
}

void RowMapper::map_record(const part21::Record& record, RowBatch& batch) {
  const mapping::Instance instance{record.number, record.line, &types_.type_of(record),
                                   record.values.data()};
  TypePlan& plan = plan_for(*instance.type);
  note_misfits(instance);
  encode_values(instance, batch);
  collect_references(instance, plan);
  if (outliner_ != nullptr) outliner_->add(instance);

  const SqlValue id = SqlValue::of_integer(model_.id_of(index_));
  std::vector<SqlValue>& identities = rows_of(batch, instance_table);
  identities.push_back(id);
  identities.push_back(SqlValue::of_integer(model_.id));
  identities.push_back(integer(record.number));
  identities.push_back(SqlValue::of_integer(plan.type_id));
  identities.push_back(integer(record.line));
  for (const RowPlan& row : plan.rows) {
    std::vector<SqlValue>& values = rows_of(batch, row.table);
    if (const auto slot = row.columns.front().slot; row.is_omitted_if_empty && slot) {
      const SqlValue& only = encoded_[*slot].value;
      if (only.is(SqlValue::Kind::text) && only.text().empty()) continue;
    }
    values.push_back(id);
    std::size_t row_bytes = 0;
    for (const ColumnPlan& column : row.columns) {
      const mapping::StoredValue stored =
          column.slot ? encoded_[*column.slot] : mapping::StoredValue();
      values.push_back(stored.value);
      if (stored.value.is(SqlValue::Kind::text)) row_bytes += stored.value.text().size();
      if (column.has_type_column) values.push_back(stored.type_name);
    }
    require_room(row_bytes, instance);
  }
  ++index_;
}

void RowMapper::encode_values(const mapping::Instance& instance, RowBatch& batch) {
  encoded_.clear();
  for (std::size_t i = 0; i < instance.type->slots.size(); ++i) {
    const mapping::Slot& slot = instance.type->slots[i];
    const Value& value = instance.values()[i];
    mapping::Encoded encoded{.is_exact = false};
    if (value.is(ValueKind::unset) || value.is(ValueKind::derived)) {
      // Both are NULL, which reads back as whichever the slot should have.
      encoded.is_exact = value.is(ValueKind::derived) == slot.is_derived;
    } else if (slot.attribute != nullptr) {
      encoded = encoder_.encode(value, *slot.attribute->type, batch.arena);
    }
    encoded_.push_back(encoded.stored);
    if (encoded.is_exact) continue;
    std::string text;
    part21::write_value(text, value);
    require_room(text.size(), instance);
    std::vector<SqlValue>& rows = rows_of(batch, verbatim_table);
    rows.insert(rows.end(), {SqlValue::of_integer(model_.id_of(index_)), integer(i),
                             SqlValue::of_text(batch.arena.copy(text))});
  }
}

void RowMapper::require_room(std::size_t row_bytes, const mapping::Instance& instance) const {
  if (row_bytes <= longest_row) return;
  throw Error(Failure::refused, codes::limit,
              fmt::format("#{} needs a longer row than SQLite's limit of {} bytes", instance.number,
                          longest_row),
              {reading_.input.name(), instance.line});
}

void RowMapper::collect_references(const mapping::Instance& instance, TypePlan& plan) {
  for (std::size_t i = 0; i < plan.roles.size(); ++i) {
    std::uint32_t position = 0;
    part21::for_each_reference(instance.values()[i], [&](const Value& reference) {
      std::uint32_t& role = plan.roles[i];
      if (role == 0) role = static_cast<std::uint32_t>(type_ids_.role_id(instance.type->slots[i]));
      references_.add({reference.target(), index_, role, position++});
    });
  }
}

void RowMapper::note_misfits(const mapping::Instance& instance) {
  if (!instance.type->is_known()) ++unknown_instances_;
  std::vector<Finding> found;
  mapping::check_fit(*reading_.schema, instance, found);
  for (Finding& finding : found) {
    if (reading_.options.strict) {
      throw Error(Failure::refused, finding.rule,
                  fmt::format("#{}: {} (refused because of the strict option)", instance.number,
                              finding.message),
                  {reading_.input.name(), instance.line});
    }
    if (++misfit_counts_[{finding.rule, finding.kind}] <= misfits_listed_per_rule) {
      misfits_.push_back(std::move(finding));
    }
  }
}

}  // namespace stepdb::store
