#include "graph/search/ancestry.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/shortcuts/recognized.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

/// A graph::Ancestry whose parents are the users that pass a function's test of their type.
class Ancestry {
 public:
  struct Holders {
    Value set;
    bool is_doubtful = false;
    bool has_cycle = false;
  };

  /// `role` is null if holders() is not needed.
  Ancestry(Runtime& runtime, Fragment kind, const graph::Role* role)
      : runtime_(runtime), kind_(std::move(kind)), role_(role) {}

  /// It adds to the meter's doubt.
  std::span<const Index> lineage(Index item) {
    const graph::Ancestry::Answer answer = table().lineage(item);
    runtime_.meter.doubt_if(answer.is_doubtful);
    return answer.instances;
  }

  Holders holders(Index item) {
    const graph::Ancestry::Answer answer = table().holders(item);
    return {
        answer.is_lasting ? Value::viewing(Kind::set, answer.instances) : copy(answer.instances),
        answer.is_doubtful, answer.has_cycle};
  }

 private:
  Value copy(std::span<const Index> instances) {
    const Unmetered unmetered(runtime_.meter);
    return set_of_instances(runtime_, instances);
  }

  graph::Ancestry& table() {
    if (table_) return *table_;
    const ModelFacts& facts = runtime_.context.model_facts();
    std::vector<graph::Ancestry::UserType> types(runtime_.population.types.all().size());
    for (const Index sample : facts.samples()) {
      const Unmetered unmetered(runtime_.meter);
      const bool is_parent = to_logical(kind_({Value::of_instance(sample)})) == Logical::true_;
      // A user that the schema does not know might play the role.
      runtime_.meter.doubt_if(role_ != nullptr && runtime_.is_partial &&
                              !runtime_.population.instances[sample].type->is_known());
      types[facts.type_of(sample)] = {is_parent, runtime_.meter.is_doubtful};
    }
    return table_.emplace(runtime_.context.graph(), facts.types(), std::move(types), role_);
  }

  Runtime& runtime_;
  Fragment kind_;
  const graph::Role* role_;
  std::optional<graph::Ancestry> table_;
};

class Ancestors final : public Shortcut {
 public:
  Ancestors(const Recognized& found, bool has_item)
      : runtime_(found.program.runtime()),
        ancestry_(runtime_, found.fragment("any_kind"), nullptr),
        has_item_(has_item) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& seen = arguments[1];
    if (!arguments[0].is(Kind::instance) || !seen.is_aggregate() || seen.size() > 0) {
      return std::nullopt;
    }
    const std::span<const Index> lineage = ancestry_.lineage(arguments[0].instance());
    runtime_.meter.spend(lineage.size());
    return set_of_instances(runtime_, lineage.subspan(has_item_ ? 0 : 1));
  }

 private:
  Runtime& runtime_;
  Ancestry ancestry_;
  bool has_item_;
};

class AllHolders final : public Shortcut {
 public:
  explicit AllHolders(const Recognized& found)
      : runtime_(found.program.runtime()),
        ancestry_(runtime_, found.fragment("any_kind"), found.role("any_role")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    if (!arguments[0].is(Kind::instance)) return std::nullopt;
    Ancestry::Holders holders = ancestry_.holders(arguments[0].instance());
    runtime_.meter.doubt_if(holders.is_doubtful);
    return std::move(holders.set);
  }

 private:
  Runtime& runtime_;
  Ancestry ancestry_;
};

/// The text does not guard against cycles, so it is left to decide where there is one.
class IsHeldIn final : public Shortcut {
 public:
  explicit IsHeldIn(const Recognized& found)
      : runtime_(found.program.runtime()),
        ancestry_(runtime_, found.fragment("any_kind"), found.role("any_role")),
        members_(found.fragment("any_members")) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    if (!arguments[0].is(Kind::instance)) return std::nullopt;
    const Ancestry::Holders holders = ancestry_.holders(arguments[0].instance());
    const Value members = members_({arguments[1]});
    if (holders.has_cycle || !members.is_aggregate()) return std::nullopt;
    const bool is_held = members.size() < holders.set.size() ? shares(members, holders.set)
                                                             : shares(holders.set, members);
    // Whether the search meets the doubt before the holder, only the text can tell.
    if (is_held && holders.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(holders.is_doubtful);
    return Value::of_logical(logical_of(is_held));
  }

  bool tests_overlap() const override { return true; }

  Value overlap_set(std::size_t parameter, const Value& argument) override {
    if (parameter == 1) return members_({argument});
    if (!argument.is(Kind::instance)) return empty_aggregate(Kind::set);
    Ancestry::Holders holders = ancestry_.holders(argument.instance());
    if (holders.has_cycle) fail("an item is among its own users");
    runtime_.meter.doubt_if(holders.is_doubtful);
    return std::move(holders.set);
  }

 private:
  bool shares(const Value& few, const Value& many) {
    for (std::size_t place = 0; place < few.size(); ++place) {
      runtime_.meter.spend();
      if (contains(runtime_, many, element_at(runtime_, few, place)) == Logical::true_) return true;
    }
    return false;
  }

  Runtime& runtime_;
  Ancestry ancestry_;
  Fragment members_;
};

bool tests_only_types(const Recognized& found) {
  return found.holes.at("any_kind").reads_only_types();
}

}  // namespace

std::unique_ptr<Shortcut> shortcut_for_ancestors(const Recognized& found) {
  return tests_only_types(found) ? std::make_unique<Ancestors>(found, false) : nullptr;
}

std::unique_ptr<Shortcut> shortcut_for_lineage(const Recognized& found) {
  return tests_only_types(found) ? std::make_unique<Ancestors>(found, true) : nullptr;
}

std::unique_ptr<Shortcut> shortcut_for_holders(const Recognized& found) {
  if (!tests_only_types(found) || found.role("any_role") == nullptr) return nullptr;
  return std::make_unique<AllHolders>(found);
}

std::unique_ptr<Shortcut> shortcut_for_is_held_in(const Recognized& found) {
  if (!tests_only_types(found) || found.role("any_role") == nullptr) return nullptr;
  return std::make_unique<IsHeldIn>(found);
}

}  // namespace stepdb::rules
