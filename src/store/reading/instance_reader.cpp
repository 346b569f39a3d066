#include <fmt/format.h>

#include <algorithm>

#include "store/errors.hpp"
#include "store/reading/load.hpp"
#include "store/reading/numbers.hpp"
#include "store/reading/table_reader.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

using part21::Index;

class InstanceReader::State {
 public:
  State(Connection& repository, const StoredModel& model, express::Depth depth)
      : repository_(repository),
        model_(model),
        types_(repository.schema_of(model, depth)),
        tables_(repository, model, types_,
                {[this](Index index) { return identify(index).number; },
                 [this](std::uint64_t number) { return resolve(number); }}),
        scan_(repository.database(),
              "SELECT _id FROM main.step_instance_row WHERE _id BETWEEN ? AND ? AND _no = ?"),
        references_(repository.database(),
                    "SELECT target, source, role FROM main.step_ref_row"
                    " WHERE target BETWEEN ? AND ?") {}

  const express::Schema& schema() const { return *types_.schema(); }
  const StoredModel& model() const { return model_; }

  mapping::Instance identify(Index index) {
    mapping::Instance instance;
    tables_.identify(index, {&instance, 1});
    return instance;
  }

  std::vector<mapping::Instance> identify_all() {
    std::vector<mapping::Instance> instances(static_cast<std::size_t>(model_.instances));
    tables_.identify(0, instances);
    all_types_.clear();
    for (const mapping::Instance& instance : instances) all_types_.push_back(instance.type);
    return instances;
  }

  mapping::Instance read(Index index) {
    mapping::Instance instance = identify(index);
    tables_.read_values(index, {&instance, 1}, arena_);
    return instance;
  }

  /// Numbers have no index, which would cost a tenth of an import. Nearly every file is nearly in
  /// order, so a binary search ends near the instance, and ever wider scans from there find it.
  std::optional<Index> search(std::uint64_t number) {
    Id low = model_.first_id;
    for (Id high = model_.last_id; low < high;) {
      const Id middle = low + (high - low) / 2;
      if (identify(model_.index_of(middle)).number < number) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    for (Id reach = 0;; reach = 8 * reach + 64) {
      const Id first = std::max(model_.first_id, low - reach);
      const Id last = std::min(model_.last_id, low + reach);
      if (reset_with(scan_, first, last, number).executeStep()) {
        const Id found = scan_.getColumn(0).getInt64();
        scan_.reset();
        return model_.index_of(found);
      }
      if (reach >= model_.instances) return std::nullopt;
    }
  }

  void for_each_reference(const ReferenceVisitor& visit) {
    if (all_types_.empty()) identify_all();
    visit_references(model_.first_id, model_.last_id, visit);
  }

  void visit_references(Id first_target, Id last_target, const ReferenceVisitor& visit) {
    // The rows of one target and source come in the order of the roles' ids, not of the slots.
    std::pair<Index, Index> ends;
    std::vector<std::size_t> slots;
    const auto flush = [&] {
      std::sort(slots.begin(), slots.end());
      for (const std::size_t slot : slots) visit(ends.first, ends.second, slot);
      slots.clear();
    };
    for (references_.start(first_target, last_target); references_.next();) {
      const std::pair next(index_of(references_.integer(1)), index_of(references_.integer(0)));
      if (next != ends) flush();
      ends = next;
      slots.push_back(slot_of(type_of(ends.first), references_.integer(2)));
    }
    flush();
  }

 private:
  /// Where one type has each role.
  struct SlotIndex {
    std::map<std::string, std::size_t> by_name;
    std::map<std::int64_t, std::size_t> by_role;
  };

  Index index_of(Id id) const {
    if (id < model_.first_id || id > model_.last_id) throw stray_reference();
    return model_.index_of(id);
  }

  const mapping::InstanceType& type_of(Index index) {
    return all_types_.empty() ? *identify(index).type : *all_types_[index];
  }

  std::size_t slot_of(const mapping::InstanceType& type, std::int64_t role) {
    if (slots_.size() <= type.index) slots_.resize(type.index + 1);
    SlotIndex& slots = slots_[type.index];
    if (const auto known = slots.by_role.find(role); known != slots.by_role.end())
      return known->second;
    if (slots.by_name.empty()) {
      for (std::size_t i = 0; i < type.slots.size(); ++i) {
        slots.by_name.emplace(type.slots[i].entity_name + '.' + type.slots[i].attribute_name, i);
      }
    }
    const std::vector<std::string> names =
        select_texts(repository_.database(),
                     "SELECT entity || '.' || attribute FROM main.step_role WHERE id = ?", role);
    const auto slot = names.empty() ? slots.by_name.end() : slots.by_name.find(names.front());
    if (slot == slots.by_name.end()) throw stray_reference();
    return slots.by_role[role] = slot->second;
  }

  /// For the numbers in a verbatim value. A scan for each could be slow, so all are read at once.
  Index resolve(std::uint64_t number) {
    if (!numbers_) numbers_ = load_number_index(repository_, model_);
    return numbers_->find(number);
  }

  Error stray_reference() const { return damage("step_ref has a stray row for " + model_.label()); }

  Connection& repository_;
  StoredModel model_;
  mapping::TypeTable types_;
  TableReader tables_;
  SQLite::Statement scan_;
  Cursor references_;
  std::vector<const mapping::InstanceType*> all_types_;  ///< By index, once identify_all() has run.
  std::vector<SlotIndex> slots_;                         ///< By InstanceType::index.
  std::optional<part21::NumberIndex> numbers_;
  Arena arena_;
};

InstanceReader::InstanceReader(Connection& repository, const StoredModel& model,
                               express::Depth depth)
    : state_(std::make_unique<State>(repository, model, depth)) {}

InstanceReader::~InstanceReader() = default;

const express::Schema& InstanceReader::schema() const {
  return state_->schema();
}

std::size_t InstanceReader::size() const {
  return static_cast<std::size_t>(state_->model().instances);
}

Index InstanceReader::find(std::uint64_t number) {
  if (const auto index = state_->search(number)) return *index;
  throw Error(Failure::usage, codes::unknown_instance,
              fmt::format("{} has no instance #{}", state_->model().label(), number));
}

mapping::Instance InstanceReader::identify(Index index) {
  return state_->identify(index);
}

mapping::Instance InstanceReader::read(Index index) {
  return state_->read(index);
}

std::vector<mapping::Instance> InstanceReader::identify_all() {
  return state_->identify_all();
}

std::vector<Use> InstanceReader::uses_of(Index target) {
  std::vector<Use> uses;
  const Id id = state_->model().id_of(target);
  state_->visit_references(id, id, [&](Index source, Index, std::size_t slot) {
    uses.push_back({source, slot});
  });
  return uses;
}

void InstanceReader::for_each_reference(const ReferenceVisitor& visit) {
  state_->for_each_reference(visit);
}

}  // namespace stepdb::store
