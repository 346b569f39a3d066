// Compares whole models with renumbered, shuffled and edited copies of themselves.

#include <algorithm>
#include <numeric>
#include <random>

#include "base/text.hpp"
#include "diff/diff.hpp"
#include "graph/reference_graph.hpp"
#include "schemas/core_schema.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/populations.hpp"

namespace stepdb::testing {
namespace {

using mapping::Instance;
using mapping::Population;
using part21::Index;
using part21::Value;
using part21::ValueKind;

/// A model's instances, repeated, under new numbers and in a new order. Sets and bags are shuffled
/// too, and each real moves by up to `noise`.
class ShuffledCopy {
 public:
  ShuffledCopy(const Population& original, unsigned seed, Index repeats = 1, double noise = 0)
      : model(original.types.schema()), random_(seed), noise_(noise) {
    places_.resize(original.instances.size() * repeats);
    std::iota(places_.begin(), places_.end(), 0);
    std::shuffle(places_.begin(), places_.end(), random_);
    model.instances.resize(places_.size());
    for (Index i = 0; i < places_.size(); ++i) {
      const Instance& source = original.instances[i % original.instances.size()];
      base_ = i - i % original.instances.size();
      const std::span<Value> values = arena_.allocate<Value>(source.values().size());
      for (std::size_t slot = 0; slot < values.size(); ++slot) {
        values[slot] = copy(source.values()[slot], is_set(source.type->slots[slot]));
      }
      model.instances[places_[i]] = {places_[i] + 1U, 0, &model.types.type_of(source.record()),
                                     values.data()};
    }
  }

  Population model;

 private:
  static bool is_set(const mapping::Slot& slot) {
    if (slot.attribute == nullptr) return false;
    const express::TypeKind kind = underlying(*slot.attribute->type).kind;
    return kind == express::TypeKind::set || kind == express::TypeKind::bag;
  }

  Value copy(const Value& value, bool may_shuffle = false) {
    if (value.is_resolved()) {
      const Index place = places_[base_ + value.target()];
      return Value::of_reference(place + 1U, place);
    }
    if (value.is(ValueKind::real) && noise_ > 0) {
      return Value::of_real(value.real() + noise_ * (random_() % 2001 / 1000.0 - 1));
    }
    if (value.is(ValueKind::typed)) {
      return Value::of_typed(value.type_name(), copy(value.inner()), arena_);
    }
    if (!value.is(ValueKind::list)) return value;
    const std::span<Value> items = arena_.allocate<Value>(value.items().size());
    for (std::size_t i = 0; i < items.size(); ++i) items[i] = copy(value.items()[i]);
    if (may_shuffle) std::shuffle(items.begin(), items.end(), random_);
    return Value::of_list(items);
  }

  std::mt19937 random_;
  double noise_;
  Arena arena_;
  std::vector<Index> places_;
  Index base_ = 0;
};

/// Makes one random edit at a time, checks that the diff is that edit, and takes it back.
class Editor {
 public:
  Editor(const Population& original, Population& copy, unsigned seed)
      : original_(original), copy_(copy), random_(seed), is_used_(copy.instances.size()) {
    for (const graph::Edge& edge : graph::references_of(copy)) is_used_[edge.to] = true;
  }

  void change_a_value() {
    edit_some_slot([&](Value& value) {
      if (value.is(ValueKind::real)) value = Value::of_real(value.real() * 2 + 1.5);
      if (value.is(ValueKind::string)) value = Value::of_text(ValueKind::string, "edited");
      return value.is(ValueKind::real) || value.is(ValueKind::string);
    });
  }

  /// To another instance of the same type, but not to a twin, which might change nothing.
  void redirect_a_reference() {
    edit_some_slot([&](Value& value) {
      if (!value.is_resolved()) return false;
      for (int attempt = 0; attempt < 200; ++attempt) {
        const Index other = any_instance();
        if (copy_.instances[other].type != copy_.instances[value.target()].type) continue;
        if (look_alike(value.target(), other)) continue;
        value = Value::of_reference(copy_.instances[other].number, other);
        return true;
      }
      return false;
    });
  }

  /// A twin of one that is there, which is the hardest to tell.
  void add_an_instance() {
    Instance twin = copy_.instances[any_instance()];
    twin.number = copy_.instances.size() + 1;
    copy_.instances.push_back(twin);
    expect("added " + twin.type->name);
    copy_.instances.pop_back();
  }

  /// One that nothing uses. The last instance takes its place, so references to that must follow.
  void remove_an_instance() {
    Index index = any_instance();
    while (is_used_[index]) index = any_instance();
    const std::vector<Instance> all = copy_.instances;
    const auto last = static_cast<Index>(all.size() - 1);
    copy_.instances[index] = all.back();
    copy_.instances.pop_back();
    for (const graph::Edge& edge : graph::references_of(copy_)) {
      if (edge.to != last) continue;
      change_leaves(values_to_edit(edge.from)[edge.slot], [&](Value& value) {
        if (value.is_resolved() && value.target() == last) value = Value::of_reference(0, index);
        return false;
      });
    }
    expect("removed " + all[index].type->name);
    copy_.instances = all;
  }

 private:
  using Edit = std::function<bool(Value&)>;

  Index any_instance() { return random_() % copy_.instances.size(); }

  std::span<Value> editable(std::span<const Value> values) {
    const std::span<Value> room = arena_.allocate<Value>(values.size());
    std::copy(values.begin(), values.end(), room.begin());
    return room;
  }

  std::span<Value> values_to_edit(Index index) {
    const std::span<Value> values = editable(copy_.instances[index].values());
    copy_.instances[index].first_value = values.data();
    return values;
  }

  /// Offers the innermost values to `edit` until it returns true.
  bool change_leaves(Value& value, const Edit& edit) {
    if (value.is(ValueKind::typed)) {
      Value inner = value.inner();
      const bool is_done = change_leaves(inner, edit);
      value = Value::of_typed(value.type_name(), inner, arena_);
      return is_done;
    }
    if (!value.is(ValueKind::list)) return edit(value);
    const std::span<Value> items = editable(value.items());
    value = Value::of_list(items);
    return std::ranges::any_of(items, [&](Value& item) { return change_leaves(item, edit); });
  }

  /// A model may offer nothing to edit, so it gives up in the end.
  void edit_some_slot(const Edit& edit) {
    for (int attempt = 0; attempt < 200; ++attempt) {
      const Index index = any_instance();
      const Instance saved = copy_.instances[index];
      if (saved.values().empty()) continue;
      const std::size_t slot = random_() % saved.values().size();
      const bool is_done = change_leaves(values_to_edit(index)[slot], edit);
      if (is_done) expect("changed " + saved.type->name, saved.type->slots[slot].attribute_name);
      copy_.instances[index] = saved;
      if (is_done) return;
    }
  }

  bool look_alike(Index left, Index right, int depth = 12) const {
    const Instance& one = copy_.instances[left];
    const Instance& other = copy_.instances[right];
    return left == right || depth == 0 ||
           (one.type == other.type &&
            look_alike(Value::of_list(one.values()), Value::of_list(other.values()), depth));
  }

  bool look_alike(const Value& left, const Value& right, int depth) const {
    if (left.kind() != right.kind()) return false;
    if (left.is_resolved() && right.is_resolved()) {
      return look_alike(left.target(), right.target(), depth - 1);
    }
    if (left.is(ValueKind::list)) {
      const auto has_likeness = [&](const Value& item) {
        return std::ranges::any_of(
            right.items(), [&](const Value& other) { return look_alike(item, other, depth); });
      };
      return std::ranges::all_of(left.items(), has_likeness);
    }
    if (left.is(ValueKind::string)) return left.text() == right.text();
    return !left.is(ValueKind::real) || left.real() == right.real();
  }

  void expect(const std::string& expected, const std::string& attribute = "") const {
    std::vector<std::string> found;
    for (const diff::Difference& change : diff::compare_models(original_, copy_).list) {
      std::string& text = found.emplace_back(name_of(change.kind));
      text += ' ' + change.type_name();
      for (const diff::AttributeDifference& changed : change.attributes) {
        text += ' ' + changed.name.substr(changed.name.find('.') + 1);
      }
    }
    CHECK(abbreviated(join(found, ", "), 400) == trim(expected + ' ' + attribute));
  }

  const Population& original_;
  Population& copy_;
  std::mt19937 random_;
  std::vector<bool> is_used_;
  Arena arena_;
};

void check_copies_of(const Population& model, Index repeats, int rounds) {
  const ShuffledCopy before(model, 1, repeats);
  ShuffledCopy after(model, 2, repeats);
  CHECK(diff::compare_models(repeats == 1 ? model : before.model, after.model).list.empty());
  const ShuffledCopy noisy(model, 3, repeats, 1e-7);
  CHECK(diff::compare_models(before.model, noisy.model, 1e-6).list.empty());

  Editor editor(before.model, after.model, 4);
  for (int round = 0; round < rounds; ++round) {
    INFO("round " << round);
    editor.change_a_value();
    editor.redirect_a_reference();
    editor.add_an_instance();
    editor.remove_an_instance();
  }
}

}  // namespace

TEST_CASE("a shuffled sample has an empty diff, and an edit shows as itself", "[diff]") {
  const Input input = Input::from_file(source_path("samples/flange.step"));
  const Population flange =
      population_of(input, schemas::compile_core(express::Depth::declarations));
  check_copies_of(flange, 1, 20);
  INFO("five identical flanges in one model");
  check_copies_of(flange, 5, 10);
}

TEST_CASE("a shuffled real model has an empty diff, and an edit shows as itself",
          "[diff][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const TsvRow& row : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    INFO(row.at("file"));
    const Population model = population_of(
        Input::from_file(shared_path("models/" + row.at("file"))), long_form(row.at("schema")));
    check_copies_of(model, 1, model.instances.size() < 5000 ? 3 : 1);
  }
}

TEST_CASE("noise of nearly the tolerance does not swap holes that are built alike",
          "[diff][shared]") {
  if (skipped_without_shared()) return;
  const Population model =
      population_of(Input::from_file(shared_path("models/as1-oc-214.stp")), long_form("ap214e3"));
  const ShuffledCopy exact(model, 1, 4);
  const ShuffledCopy noisy(model, 2, 4, 9e-7);
  CHECK(diff::compare_models(exact.model, noisy.model, 1e-6).list.empty());
}

}  // namespace stepdb::testing
