#include "rules/values/aggregates.hpp"

#include <algorithm>
#include <bit>

#include "rules/values/comparison.hpp"

namespace stepdb::rules {
namespace {

/// Up to this size a search is quicker than an index.
constexpr std::size_t max_searched = 16;

bool is_same(Runtime& runtime, const Value& left, const Value& right) {
  return are_equal(runtime, left, right, Equality::instance) == Logical::true_;
}

/// Where an element equal to `element` is listed, or else the free place for it.
std::size_t probe(Runtime& runtime, const Cell& cell, const Value& element) {
  const std::vector<std::uint32_t>& places = cell.index->places;
  const std::size_t mask = places.size() - 1;
  std::size_t place = hash_of(runtime, element, Equality::instance) & mask;
  while (places[place] != 0 && !is_same(runtime, cell.items[places[place] - 1], element)) {
    place = (place + 1) & mask;
  }
  return place;
}

void update_index(Runtime& runtime, Cell& cell) {
  if (cell.index && cell.index->covered == cell.items.size()) return;
  const Unmetered unmetered(runtime.meter);
  if (!cell.index || cell.index->places.size() < 2 * cell.items.size()) {
    cell.index = std::make_unique<ElementIndex>();
    cell.index->places.resize(std::bit_ceil(3 * cell.items.size()));
  }
  for (ElementIndex& index = *cell.index; index.covered < cell.items.size(); ++index.covered) {
    const Value& item = cell.items[index.covered];
    // What is not equal to itself has a `?` in it, and would only lengthen the probes.
    if (!is_same(runtime, item, item)) {
      index.has_indeterminate = true;
    } else if (std::uint32_t& entry = index.places[probe(runtime, cell, item)]; entry == 0) {
      entry = static_cast<std::uint32_t>(index.covered + 1);
    }
  }
}

/// A copy in a cell, so that it can have an index. It is kept, since the model's long lists are
/// often searched once for each of their elements.
Value with_cell(Runtime& runtime, const Value& aggregate) {
  if (aggregate.has_cell()) return aggregate;
  const void* work = &runtime.heap;
  Memo::Result copy{aggregate};
  if (const Memo::Result* known = runtime.memo.find(work, {&aggregate, 1})) {
    copy = *known;
  } else {
    const Unmetered unmetered(runtime.meter);
    own_elements(runtime, copy.value);
    copy.is_doubtful = runtime.meter.is_doubtful;
    runtime.memo.add(work, {&aggregate, 1}, copy);
  }
  runtime.meter.doubt_if(copy.is_doubtful);
  return copy.value;
}

struct Search {
  std::optional<std::size_t> place;  ///< Of the first equal element.
  bool is_unsure = false;
};

Search search(Runtime& runtime, const Value& aggregate, const Value& element) {
  if (aggregate.size() > max_searched) {
    const Value indexed = with_cell(runtime, aggregate);
    Cell& cell = indexed.cell();
    update_index(runtime, cell);
    const std::uint32_t entry = cell.index->places[probe(runtime, cell, element)];
    if (entry != 0) return {entry - 1};
    return {std::nullopt, cell.index->has_indeterminate};
  }
  Search result;
  if (element.is(Kind::instance) && aggregate.storage() == Storage::indexes) {
    const Index* end = aggregate.indexes() + aggregate.size();
    const Index* found = std::find(aggregate.indexes(), end, element.instance());
    if (found != end) result.place = found - aggregate.indexes();
    return result;
  }
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    const Logical equal =
        are_equal(runtime, element_at(runtime, aggregate, place), element, Equality::instance);
    if (equal == Logical::true_) return {place};
    if (equal == Logical::unknown) result.is_unsure = true;
  }
  return result;
}

/// An aggregate's elements, to be taken out one at a time.
class Stock {
 public:
  Stock(Runtime& runtime, const Value& aggregate)
      : runtime_(runtime), aggregate_(aggregate), counts_(aggregate.size()) {
    runtime.meter.spend(aggregate.size());
    for (std::size_t place = 0; place < aggregate.size(); ++place) {
      const Value element = element_at(runtime, aggregate, place);
      ++counts_[search(runtime, aggregate, element).place.value_or(place)];
    }
  }

  bool take(const Value& element) {
    const std::optional<std::size_t> place = search(runtime_, aggregate_, element).place;
    if (!place || counts_[*place] == 0) return false;
    --counts_[*place];
    return true;
  }

 private:
  Runtime& runtime_;
  const Value& aggregate_;
  std::vector<std::uint32_t> counts_;
};

template <typename Keeps>
Value filtered(Runtime& runtime, const Value& aggregate, Kind kind, Keeps keeps) {
  runtime.meter.spend(aggregate.size());
  Value result = runtime.heap.make(kind);
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    Value element = element_at(runtime, aggregate, place);
    if (keeps(element, result)) result.cell().append(std::move(element));
  }
  return result;
}

bool has(Runtime& runtime, const Value& aggregate, const Value& element) {
  return search(runtime, aggregate, element).place.has_value();
}

void add_element(Runtime& runtime, Value& aggregate, Value element) {
  if (!aggregate.is(Kind::set) || !has(runtime, aggregate, element)) {
    own_elements(runtime, aggregate).append(std::move(element));
  }
}

/// Whether `operand` is one element for `aggregate` rather than a source of elements. Of two
/// aggregates, it is if the first is declared to hold aggregates that nest just as deep.
bool is_element_for(Runtime& runtime, const Value& aggregate, const Value& operand) {
  if (!operand.is_aggregate()) return true;
  const Shape* declared = runtime.schema_facts.shape(aggregate.shape()).element;
  if (!express::is_aggregate(declared->kind)) return false;
  Value inner = operand;
  while (express::is_aggregate(declared->kind) && inner.is_aggregate() && inner.size() > 0) {
    declared = declared->element;
    inner = element_at(runtime, inner, 0);
  }
  if (!inner.is_aggregate()) return true;
  // With no element to look at, only its declaration can tell how deep it nests.
  const Shape* own = &runtime.schema_facts.shape(inner.shape());
  if (inner.size() > 0 || !express::is_aggregate(own->kind)) return false;
  while (express::is_aggregate(declared->kind) && express::is_aggregate(own->kind)) {
    declared = declared->element;
    own = own->element;
  }
  return !express::is_aggregate(declared->kind) && !express::is_aggregate(own->kind) &&
         own->kind != express::TypeKind::generic;
}

Value singleton(Runtime& runtime, const Value& element) {
  Value aggregate = runtime.heap.make(Kind::initializer);
  aggregate.cell().append(element);
  return aggregate;
}

Value prepend(Runtime& runtime, Value element, Value aggregate) {
  if (element.is_aggregate()) {
    convert(runtime, element, *runtime.schema_facts.shape(aggregate.shape()).element);
  }
  if (aggregate.is_unordered()) {
    add_element(runtime, aggregate, element);
    return aggregate;
  }
  Value front = singleton(runtime, element);
  front.set_kind(aggregate.kind());
  // The declared type is what tells a further operand's depth.
  if (element.is_aggregate()) front.set_shape(aggregate.shape());
  runtime.meter.spend(aggregate.size());
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    front.cell().append(element_at(runtime, aggregate, place));
  }
  return front;
}

}  // namespace

Value set_of_instances(Runtime& runtime, std::span<const Index> instances) {
  Value set = runtime.heap.make(Kind::set);
  set.cell().reserve(instances.size());
  for (const Index instance : instances) set.cell().append(Value::of_instance(instance));
  return set;
}

std::int64_t first_index(Runtime& runtime, const Value& aggregate) {
  if (!aggregate.is(Kind::array)) return 1;
  if (aggregate.has_cell()) return aggregate.cell().first_index;
  const Shape& shape = runtime.schema_facts.shape(aggregate.shape());
  if (shape.type == nullptr) return 1;
  const express::Bound& lower = shape.type->lower;
  const bool is_computed = shape.has_own_bounds && lower.expression != nullptr;
  return (is_computed ? runtime.compute_bound(lower) : lower.constant).value_or(1);
}

void set_first_index(Runtime& runtime, Value& aggregate, std::int64_t first) {
  own_elements(runtime, aggregate).first_index = first;
}

std::optional<std::size_t> place_of(Runtime& runtime, const Value& aggregate, std::int64_t index) {
  const std::int64_t first = first_index(runtime, aggregate);
  const std::uint64_t place = static_cast<std::uint64_t>(index) - static_cast<std::uint64_t>(first);
  if (index < first || place >= aggregate.size()) return std::nullopt;
  return place;
}

void fill_up_to(Runtime& runtime, Value& aggregate, std::int64_t index) {
  while (index >= first_index(runtime, aggregate) && !place_of(runtime, aggregate, index)) {
    runtime.meter.spend();
    own_elements(runtime, aggregate).append({});
  }
}

Cell& own_elements(Runtime& runtime, Value& aggregate) {
  if (aggregate.has_cell() && aggregate.cell().references == 1) return aggregate.cell();
  runtime.meter.spend(aggregate.size());
  if (aggregate.has_cell()) return runtime.heap.unshare(aggregate);
  Value copy = runtime.heap.make(aggregate.kind());
  copy.set_shape(aggregate.shape());
  Cell& cell = copy.cell();
  cell.first_index = first_index(runtime, aggregate);
  cell.reserve(aggregate.size());
  for (std::size_t place = 0; place < aggregate.size(); ++place) {
    cell.append(element_at(runtime, aggregate, place));
  }
  aggregate = std::move(copy);
  return cell;
}

Logical contains(Runtime& runtime, const Value& aggregate, const Value& element) {
  if (!element.exists() || !aggregate.is_aggregate()) return Logical::unknown;
  const Search found = search(runtime, aggregate, element);
  if (found.place) return Logical::true_;
  return found.is_unsure ? Logical::unknown : Logical::false_;
}

Value to_set(Runtime& runtime, const Value& aggregate) {
  if (aggregate.size() <= 1 || aggregate.is(Kind::set)) {
    Value set = aggregate;
    set.set_kind(Kind::set);
    return set;
  }
  return filtered(runtime, aggregate, Kind::set, [&](const Value& element, const Value& kept) {
    return !has(runtime, kept, element);
  });
}

Value unite(Runtime& runtime, Value left, const Value& right) {
  if (!left.is_aggregate()) return prepend(runtime, left, right);
  if (is_element_for(runtime, left, right)) {
    Value element = right;
    if (element.is_aggregate()) {
      convert(runtime, element, *runtime.schema_facts.shape(left.shape()).element);
    }
    add_element(runtime, left, std::move(element));
    return left;
  }
  if (is_element_for(runtime, right, left)) return prepend(runtime, left, right);
  if (left.is(Kind::initializer) && !right.is(Kind::array)) {
    if (right.is(Kind::set)) left = to_set(runtime, left);
    left.set_kind(right.kind());
  }
  runtime.meter.spend(right.size());
  for (std::size_t place = 0; place < right.size(); ++place) {
    add_element(runtime, left, element_at(runtime, right, place));
  }
  return left;
}

Value difference(Runtime& runtime, const Value& left, const Value& right) {
  if (!left.is_aggregate()) fail("cannot take an aggregate from " + kind_name(left));
  const Value removed = is_element_for(runtime, left, right) ? singleton(runtime, right) : right;
  if (left.is(Kind::set)) {
    return filtered(runtime, left, Kind::set, [&](const Value& element, const Value&) {
      return !has(runtime, removed, element);
    });
  }
  Stock stock(runtime, removed);
  return filtered(runtime, left, left.kind(),
                  [&](const Value& element, const Value&) { return !stock.take(element); });
}

Value intersection(Runtime& runtime, const Value& left, const Value& right) {
  if (!left.is_aggregate()) return intersection(runtime, singleton(runtime, left), right);
  if (!right.is_aggregate()) return intersection(runtime, left, singleton(runtime, right));
  if (left.is(Kind::set) || right.is(Kind::set)) {
    const bool right_leads = left.size() > max_searched && right.size() < left.size();
    const Value& other = right_leads ? left : right;
    return filtered(runtime, right_leads ? right : left, Kind::set,
                    [&](const Value& element, const Value& kept) {
                      return has(runtime, other, element) && !has(runtime, kept, element);
                    });
  }
  Stock stock(runtime, right);
  return filtered(runtime, left, Kind::bag,
                  [&](const Value& element, const Value&) { return stock.take(element); });
}

bool is_subset(Runtime& runtime, const Value& part, const Value& whole) {
  std::optional<Stock> stock;
  // Repeats count, unless they only stand in an initializer for a set.
  if (!part.is(Kind::set) && !(part.is(Kind::initializer) && whole.is(Kind::set))) {
    stock.emplace(runtime, whole);
  }
  for (std::size_t place = 0; place < part.size(); ++place) {
    runtime.meter.spend();
    const Value element = element_at(runtime, part, place);
    if (!(stock ? stock->take(element) : has(runtime, whole, element))) return false;
  }
  return true;
}

}  // namespace stepdb::rules
