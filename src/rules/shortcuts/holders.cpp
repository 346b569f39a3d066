// The searches for ancestors and holders, which graph::Ancestry answers from one table. They need
// no SearchGraph, because their steps depend only on the types of an instance's users.

#include "graph/search/ancestry.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/model_facts.hpp"
#include "rules/runtime/references.hpp"
#include "rules/shortcuts/makers.hpp"
#include "rules/shortcuts/walk.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

/// A graph::Ancestry that is made when it is first needed.
class LazyAncestry {
 public:
  /// `role` is null if no holders are needed.
  LazyAncestry(Program& program, const graph::Route& parent_test, const graph::Role* role)
      : runtime_(program.runtime()), parent_test_(program, parent_test), role_(role) {}

  /// Null if the test fails for some type, which the text might never meet.
  graph::Ancestry* get() {
    if (!ancestry_ && is_usable_) {
      bool is_made = false;
      {
        const Setting making(is_usable_, false);
        is_made = succeeds(runtime_, [&] { make(); });
      }
      is_usable_ = is_made;
    }
    return ancestry_ ? &*ancestry_ : nullptr;
  }

 private:
  void make() {
    const ModelFacts& facts = runtime_.context.model_facts();
    std::vector<graph::Ancestry::UserType> types(runtime_.population.types.all().size());
    for (const Index sample : facts.samples()) {
      const Unmetered unmetered(runtime_.meter);
      const bool is_parent = parent_test_.admits(Value::of_instance(sample));
      // A user that the schema does not know might play the role.
      runtime_.meter.doubt_if(role_ != nullptr && runtime_.is_partial &&
                              !runtime_.population.instances[sample].type->is_known());
      types[facts.type_of(sample)] = {is_parent, runtime_.meter.is_doubtful};
    }
    ancestry_.emplace(runtime_.context.graph(), facts.types(), std::move(types), role_);
  }

  Runtime& runtime_;
  Walk parent_test_;
  const graph::Role* role_;
  std::optional<graph::Ancestry> ancestry_;
  bool is_usable_ = true;
};

Value set_of(Runtime& runtime, const graph::Ancestry::Answer& holders) {
  if (holders.is_lasting) return Value::viewing(Kind::set, holders.instances);
  const Unmetered unmetered(runtime.meter);
  return set_of_instances(runtime, holders.instances);
}

class AncestorShortcut final : public Shortcut {
 public:
  AncestorShortcut(Program& program, const graph::AncestorSearch& search)
      : runtime_(program.runtime()),
        ancestry_(program, search.parent_test, nullptr),
        item_(search.item),
        visited_(search.visited),
        includes_item_(search.includes_item) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& item = arguments[item_];
    const Value& visited = arguments[visited_];
    if (!item.is(Kind::instance) || !visited.is_aggregate() || visited.size() > 0)
      return std::nullopt;
    graph::Ancestry* ancestry = ancestry_.get();
    if (ancestry == nullptr) return std::nullopt;
    const graph::Ancestry::Answer lineage = ancestry->lineage(item.instance());
    runtime_.meter.doubt_if(lineage.is_doubtful);
    runtime_.meter.spend(lineage.instances.size());
    return set_of_instances(runtime_, lineage.instances.subspan(includes_item_ ? 0 : 1));
  }

 private:
  Runtime& runtime_;
  LazyAncestry ancestry_;
  std::size_t item_;
  std::size_t visited_;
  bool includes_item_;
};

class HolderShortcut final : public Shortcut {
 public:
  HolderShortcut(Program& program, const graph::HolderSearch& search, const graph::Role& role)
      : runtime_(program.runtime()), ancestry_(program, search.parent_test, &role) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    graph::Ancestry* ancestry = arguments[0].is(Kind::instance) ? ancestry_.get() : nullptr;
    if (ancestry == nullptr) return std::nullopt;
    const graph::Ancestry::Answer holders = ancestry->holders(arguments[0].instance());
    runtime_.meter.doubt_if(holders.is_doubtful);
    return set_of(runtime_, holders);
  }

 private:
  Runtime& runtime_;
  LazyAncestry ancestry_;
};

/// The text does not guard against cycles, so it is left to decide where there is one.
class HolderTestShortcut final : public Shortcut {
 public:
  HolderTestShortcut(Program& program, const graph::HolderTest& search, const graph::Role& role)
      : runtime_(program.runtime()),
        ancestry_(program, search.parent_test, &role),
        members_(program, *search.members.to, {&search.members.from, 1}),
        item_(search.item) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    graph::Ancestry* ancestry = arguments[item_].is(Kind::instance) ? ancestry_.get() : nullptr;
    if (ancestry == nullptr) return std::nullopt;
    const Value members = members_(arguments.subspan(1 - item_));
    const graph::Ancestry::Answer answer = ancestry->holders(arguments[item_].instance());
    if (answer.has_cycle || !members.is_aggregate()) return std::nullopt;
    const Value holders = set_of(runtime_, answer);
    const bool is_held =
        members.size() < holders.size() ? shares(members, holders) : shares(holders, members);
    // The text stops at the first holder that is a member. Its result is in doubt only if it meets
    // a doubtful user before that, and the table does not keep that order.
    if (is_held && answer.is_doubtful) return std::nullopt;
    runtime_.meter.doubt_if(answer.is_doubtful);
    return Value::of_logical(logical_of(is_held));
  }

  bool tests_overlap() const override { return true; }

  Value overlap_set(std::size_t parameter, const Value& argument) override {
    if (parameter != item_) return members_({&argument, 1});
    if (!argument.is(Kind::instance)) return empty_aggregate(Kind::set);
    graph::Ancestry* ancestry = ancestry_.get();
    if (ancestry == nullptr) fail("the test of a user's type fails");
    const graph::Ancestry::Answer holders = ancestry->holders(argument.instance());
    if (holders.has_cycle) fail("an item is among its own users");
    runtime_.meter.doubt_if(holders.is_doubtful);
    return set_of(runtime_, holders);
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
  LazyAncestry ancestry_;
  Fragment members_;
  std::size_t item_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found,
                                       const graph::AncestorSearch& search) {
  return std::make_unique<AncestorShortcut>(found.program, search);
}

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::HolderSearch& search) {
  const graph::Role* role = find_role(found.program.runtime(), search.role);
  return role != nullptr ? std::make_unique<HolderShortcut>(found.program, search, *role) : nullptr;
}

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found, const graph::HolderTest& search) {
  const graph::Role* role = find_role(found.program.runtime(), search.role);
  return role != nullptr ? std::make_unique<HolderTestShortcut>(found.program, search, *role)
                         : nullptr;
}

}  // namespace stepdb::rules
