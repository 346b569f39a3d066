#include "rules/values/comparison.hpp"

#include <algorithm>
#include <bit>
#include <map>

#include "base/text.hpp"
#include "rules/runtime/entities.hpp"
#include "rules/runtime/setting.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/strings.hpp"

namespace stepdb::rules {
namespace {

using express::Operator;

/// The depth that one level of nested values counts for.
constexpr std::uint32_t comparison_levels = 3;
/// How far a hash looks into nested values; for value equality, into instances too.
constexpr int hashed_levels = 4;

/// Below, at or above 0. A long double holds every integer and every real exactly.
int number_order(const Value& left, const Value& right) {
  const auto exact = [](const Value& number) {
    return number.is(Kind::real) ? static_cast<long double>(number.real())
                                 : static_cast<long double>(number.integer());
  };
  return static_cast<int>(exact(left) > exact(right)) -
         static_cast<int>(exact(left) < exact(right));
}

/// A number that only this entity instance has.
std::uint64_t identity_of(const Value& entity) {
  return entity.is(Kind::instance) ? entity.instance() : ~entity.cell().identity;
}

/// Whether selects hold the two as values of different types.
bool are_chosen_differently(const Runtime& runtime, const Value& left, const Value& right) {
  return left.shape() != right.shape() && runtime.schema_facts.shape(left.shape()).is_chosen &&
         runtime.schema_facts.shape(right.shape()).is_chosen;
}

Logical are_simple_values_equal(const Value& left, const Value& right) {
  if (!left.exists() || !right.exists()) return Logical::unknown;
  if (left.is_number() && right.is_number()) return logical_of(number_order(left, right) == 0);
  if (left.kind() != right.kind()) return Logical::false_;
  if (left.is(Kind::logical)) return logical_of(left.logical() == right.logical());
  if (left.is_text()) return logical_of(left.text() == right.text());
  return logical_of(equal_ignoring_case(left.text(), right.text()));
}

/// Compares values to any depth. Two instances are taken to be equal while their attributes are
/// being compared, which ends cycles, and their result is kept, which makes sharing cheap.
class DeepComparison {
 public:
  DeepComparison(Runtime& runtime, Equality equality)
      : runtime_(runtime), equality_(equality), heeds_choice_(equality == Equality::instance) {}

  Logical attribute_values(const Value& left, const Value& right) {
    const Setting heeds_choice(heeds_choice_, true);
    return values(left, right);
  }

  Logical values(const Value& left, const Value& right) {
    if (left.is_entity() && right.is_entity()) return entities(left, right);
    if (heeds_choice_ && are_chosen_differently(runtime_, left, right)) return Logical::false_;
    if (left.is_aggregate() && right.is_aggregate()) return aggregates(left, right);
    return are_simple_values_equal(left, right);
  }

 private:
  using Pair = std::pair<std::uint64_t, std::uint64_t>;

  Logical aggregates(const Value& left, const Value& right) {
    const Descent descent(runtime_.meter, comparison_levels);
    if (left.is(Kind::initializer) && right.is(Kind::set)) {
      return aggregates(to_set(runtime_, left), right);
    }
    if (left.is(Kind::set) && right.is(Kind::initializer)) return aggregates(right, left);
    if (left.size() != right.size()) return Logical::false_;
    runtime_.meter.spend(left.size());
    if (left.is_unordered() || right.is_unordered()) return in_any_order(left, right);
    if (left.is(Kind::array) && right.is(Kind::array) &&
        first_index(runtime_, left) != first_index(runtime_, right)) {
      return Logical::false_;
    }
    Logical result = Logical::true_;
    for (std::size_t place = 0; place < left.size() && result != Logical::false_; ++place) {
      result = std::min(
          result, values(element_at(runtime_, left, place), element_at(runtime_, right, place)));
    }
    return result;
  }

  /// Pairs off equal elements through their hashes. Any that are left make the result FALSE,
  /// unless each might be equal to one that is left on the other side.
  Logical in_any_order(const Value& left, const Value& right) {
    std::multimap<std::uint64_t, Value> unpaired;
    for (std::size_t place = 0; place < right.size(); ++place) {
      Value element = element_at(runtime_, right, place);
      const std::uint64_t hash = hash_of(runtime_, element, equality_);
      unpaired.emplace(hash, std::move(element));
    }
    std::vector<Value> left_over;
    for (std::size_t place = 0; place < left.size(); ++place) {
      Value element = element_at(runtime_, left, place);
      const auto range = unpaired.equal_range(hash_of(runtime_, element, equality_));
      const auto partner = find_partner(range.first, range.second, element, Logical::true_);
      if (partner != range.second) {
        unpaired.erase(partner);
      } else {
        left_over.push_back(std::move(element));
      }
    }
    for (const Value& element : left_over) {
      if (find_partner(unpaired.begin(), unpaired.end(), element, Logical::unknown) ==
          unpaired.end()) {
        return Logical::false_;
      }
    }
    return left_over.empty() ? Logical::true_ : Logical::unknown;
  }

  template <typename Iterator>
  Iterator find_partner(Iterator begin, Iterator end, const Value& element, Logical least) {
    return std::find_if(begin, end, [&](const auto& candidate) {
      runtime_.meter.spend();
      return values(element, candidate.second) >= least;
    });
  }

  Logical entities(const Value& left, const Value& right) {
    const Pair pair(identity_of(left), identity_of(right));
    if (equality_ == Equality::instance) return logical_of(pair.first == pair.second);
    if (left.is_copy_of(right)) return Logical::true_;
    if (runtime_.inspect(left).entities != runtime_.inspect(right).entities) return Logical::false_;
    // Constructed instances form no cycle, and changed copies share an identity.
    if (left.has_cell() || right.has_cell()) return attributes(left, right);

    const auto [known, is_new] = results_.try_emplace(pair, Logical::true_);
    if (!is_new) return known->second;
    const std::size_t earlier = assumed_.size();
    const Logical result = attributes(left, right);
    known->second = result;
    if (result != Logical::true_) {
      for (; assumed_.size() > earlier; assumed_.pop_back()) results_.erase(assumed_.back());
    } else {
      assumed_.push_back(pair);
    }
    return result;
  }

  Logical attributes(const Value& left, const Value& right) {
    const Descent descent(runtime_.meter, comparison_levels);
    const Layout& left_layout = runtime_.schema_facts.layout_of(left);
    const Layout& right_layout = runtime_.schema_facts.layout_of(right);
    runtime_.meter.spend(left_layout.slots.size());
    Logical result = Logical::true_;
    for (std::size_t slot = 0; slot < left_layout.slots.size(); ++slot) {
      const Layout::Slot& meaning = left_layout.slots[slot];
      if (meaning.attribute == nullptr || meaning.is_derived) continue;
      const std::optional<std::size_t> other = right_layout.slot_of(*meaning.attribute);
      result = std::min(
          result,
          attribute_values(slot_value(runtime_, left, left_layout, slot),
                           other ? slot_value(runtime_, right, right_layout, *other) : Value()));
      if (result == Logical::false_) break;
    }
    return result;
  }

  Runtime& runtime_;
  Equality equality_;
  bool heeds_choice_;
  std::map<Pair, Logical> results_;
  std::vector<Pair> assumed_;  ///< The pairs found equal, perhaps by an assumption that may fail.
};

std::uint64_t simple_hash(const Value& value) {
  if (value.is_number()) return mixed(1, std::bit_cast<std::uint64_t>(value.real() + 0.0));
  if (value.is(Kind::logical)) return mixed(2, value.bits());
  if (value.is_text()) return std::hash<std::string_view>()(value.text());
  return value.exists() ? std::hash<std::string>()(to_lower(value.text())) : 0;
}

/// Parts are summed, since equal aggregates and instances may have them in different orders.
std::uint64_t nested_hash(Runtime& runtime, const Value& value, Equality equality, int levels) {
  if (!value.is_entity() && !value.is_aggregate()) return simple_hash(value);
  if (value.is_entity() && equality == Equality::instance) return mixed(3, identity_of(value));
  if (levels == 0) return 0;
  std::uint64_t sum = 0;
  if (value.is_aggregate()) {
    runtime.meter.spend(value.size());
    for (std::size_t place = 0; place < value.size(); ++place) {
      sum += nested_hash(runtime, element_at(runtime, value, place), equality, levels - 1);
    }
    return mixed(4, sum);
  }
  const Layout& layout = runtime.inspect(value);
  for (std::size_t slot = 0; slot < layout.slots.size(); ++slot) {
    const Layout::Slot& meaning = layout.slots[slot];
    if (meaning.attribute == nullptr || meaning.is_derived) continue;
    sum +=
        mixed(meaning.attribute->index,
              nested_hash(runtime, slot_value(runtime, value, layout, slot), equality, levels - 1));
  }
  return sum;
}

std::optional<int> item_order(const Shape& shape, const Value& left, const Value& right) {
  if (shape.kind != express::TypeKind::enumeration) return std::nullopt;
  const std::optional<std::size_t> left_place = shape.type->defined->place_of(left.text());
  const std::optional<std::size_t> right_place = shape.type->defined->place_of(right.text());
  if (!left_place || !right_place) return std::nullopt;
  return static_cast<int>(*left_place) - static_cast<int>(*right_place);
}

std::optional<int> order(Runtime& runtime, const Value& left, const Value& right) {
  if (left.is_number() && right.is_number()) return number_order(left, right);
  if (left.kind() != right.kind()) return std::nullopt;
  if (left.is_text()) return left.text().compare(right.text());
  if (left.is(Kind::logical)) return static_cast<int>(left.integer() - right.integer());
  if (!left.is(Kind::enumeration)) return std::nullopt;
  const std::optional<int> by_left =
      item_order(runtime.schema_facts.shape(left.shape()), left, right);
  return by_left ? by_left : item_order(runtime.schema_facts.shape(right.shape()), left, right);
}

Logical compare_order(Runtime& runtime, Operator op, const Value& left, const Value& right) {
  if (left.is_aggregate() && right.is_aggregate()) {
    if (op == Operator::less_equal) return logical_of(is_subset(runtime, left, right));
    if (op == Operator::greater_equal) return logical_of(is_subset(runtime, right, left));
  }
  const std::optional<int> found = order(runtime, left, right);
  return found ? logical_of(holds(op, *found, 0)) : Logical::unknown;
}

}  // namespace

Logical are_others_equal(Runtime& runtime, const Value& left, const Value& right,
                         Equality equality) {
  if (equality == Equality::instance && are_chosen_differently(runtime, left, right)) {
    return Logical::false_;
  }
  if (left.kind() < Kind::instance || right.kind() < Kind::instance) {
    return are_simple_values_equal(left, right);
  }
  return DeepComparison(runtime, equality).values(left, right);
}

Logical are_attributes_equal(Runtime& runtime, const Value& left, const Value& right) {
  return DeepComparison(runtime, Equality::value).attribute_values(left, right);
}

std::uint64_t hash_of(Runtime& runtime, const Value& value, Equality equality) {
  return nested_hash(runtime, value, equality, hashed_levels);
}

Logical compare(Runtime& runtime, Operator op, const Value& left, const Value& right) {
  switch (op) {
    case Operator::equal:
      return are_equal(runtime, left, right, Equality::value);
    case Operator::not_equal:
      return negation(are_equal(runtime, left, right, Equality::value));
    case Operator::same:
      return are_equal(runtime, left, right, Equality::instance);
    case Operator::not_same:
      return negation(are_equal(runtime, left, right, Equality::instance));
    case Operator::in:
      return contains(runtime, right, left);
    case Operator::like:
      if (!left.is(Kind::string) || !right.is(Kind::string)) return Logical::unknown;
      return logical_of(is_like(runtime.meter, left.text(), right.text()));
    default:
      return compare_order(runtime, op, left, right);
  }
}

}  // namespace stepdb::rules
