#include "diff/comparer.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "diff/value_hash.hpp"

namespace stepdb::diff {
namespace {

using part21::ValueKind;

/// A member of a SET or BAG.
struct Member {
  Hash hash = 0;
  double measure = 0;
  const part21::Value* value = nullptr;  ///< Null once it has found its equal.
};

/// A reference hashes as the old one of its target and that one's partner.
std::vector<Member> members_of(const Models& models, const Partners& partners, Node holder,
                               std::span<const part21::Value> items, Shape shape) {
  std::vector<Member> members;
  members.reserve(items.size());
  for (const part21::Value& item : items) {
    ValueHasher hasher(models, holder,
                       [&](Node target, Hash) { return Hash{std::min(target, partners[target])}; });
    const Hash hash = hasher.hash(item, shape, 0);
    members.push_back({hash, hasher.measure(), &item});
  }
  return members;
}

/// Drops the members that have found their equals, and sorts the rest.
template <typename Key>
void keep_unmatched(std::vector<Member>& members, Key key) {
  std::erase_if(members, [](const Member& member) { return member.value == nullptr; });
  std::ranges::sort(members, {}, key);
}

bool is_number(const part21::Value& value) {
  return value.is(ValueKind::integer) || value.is(ValueKind::real);
}

double number_in(const part21::Value& value) {
  return value.is(ValueKind::real) ? value.real() : static_cast<double>(value.integer());
}

}  // namespace

std::vector<AttributeDifference> Comparer::differences(Node old_node) {
  old_node_ = old_node;
  new_node_ = partners_[old_node];
  const std::vector<Field>& old_fields = models_.layout(old_node_).fields;
  const std::vector<Field>& new_fields = models_.layout(new_node_).fields;
  const Values before = models_.instance(old_node_).values();
  const Values after = models_.instance(new_node_).values();

  std::vector<AttributeDifference> changes;
  const auto compare = [&](const Field& field, const Value& left, const Value& right) {
    if (!equal(left, right, field.shape)) changes.push_back(describe(field, left, right));
  };
  if (&old_fields == &new_fields) {
    for (std::size_t i = 0; i < before.size(); ++i) compare(old_fields[i], before[i], after[i]);
    return changes;
  }

  // One entity in two forms: under two editions, or as a simple and as a complex record.
  std::unordered_map<Hash, Value> unseen;
  for (std::size_t i = 0; i < after.size(); ++i) unseen[new_fields[i].key] = after[i];
  for (std::size_t i = 0; i < before.size(); ++i) {
    compare(old_fields[i], before[i], unseen[old_fields[i].key]);
    unseen.erase(old_fields[i].key);
  }
  for (const Field& field : new_fields) compare(field, Value(), unseen[field.key]);
  return changes;
}

bool Comparer::equal(const Value& before, const Value& after, Shape shape) {
  ++effort_;
  if (before.is(ValueKind::integer) && after.is(ValueKind::integer)) {
    return before.integer() == after.integer();
  }
  if (is_number(before) && is_number(after)) {
    return std::abs(number_in(before) - number_in(after)) <= models_.tolerance();
  }
  if (before.kind() != after.kind()) return false;
  switch (before.kind()) {
    case ValueKind::unset:
    case ValueKind::derived:
      return true;
    case ValueKind::reference:
      if (before.is_resolved() != after.is_resolved()) return false;
      return before.is_resolved()
                 ? partners_[models_.target(old_node_, before)] == models_.target(new_node_, after)
                 : models_.address(old_node_, before) == models_.address(new_node_, after);
    case ValueKind::typed:
      return before.type_name() == after.type_name() &&
             equal(before.inner(), after.inner(), shape.inside(before));
    case ValueKind::list: {
      if (before.items().size() != after.items().size()) return false;
      if (!shape.is_unordered() || before.items().size() == 1) {
        return equal_in_order(before.items(), after.items(), shape.of_items());
      }
      AttributeDifference rest;
      find_unmatched(before.items(), after.items(), shape.of_items(), rest);
      return rest.lost.empty();
    }
    default:
      return before.text() == after.text();
  }
}

bool Comparer::equal_in_order(Values before, Values after, Shape item_shape) {
  return std::ranges::equal(before, after, [&](const Value& left, const Value& right) {
    return equal(left, right, item_shape);
  });
}

AttributeDifference Comparer::describe(const Field& field, const Value& before,
                                       const Value& after) {
  AttributeDifference change = {.name = field.name,
                                .before = before,
                                .after = after,
                                .is_unordered = field.shape.is_unordered(),
                                .type = field.shape.type()};
  if (!before.is(ValueKind::list) || !after.is(ValueKind::list)) return change;
  if (change.is_unordered) {
    find_unmatched(before.items(), after.items(), field.shape.of_items(), change);
  } else {
    find_unequal(before.items(), after.items(), field.shape.of_items(), change);
  }
  return change;
}

void Comparer::find_unmatched(Values before, Values after, Shape item_shape,
                              AttributeDifference& change) {
  effort_ += before.size() + after.size();
  std::vector<Member> olds = members_of(models_, partners_, old_node_, before, item_shape);
  std::vector<Member> news = members_of(models_, partners_, new_node_, after, item_shape);
  const bool has_tolerance = models_.tolerance() > 0;
  const auto by_measure = [](const Member& member) {
    return std::pair(member.measure, member.hash);
  };
  if (has_tolerance) {
    // A real may be near to several, and to take the nearest could leave another without any.
    keep_unmatched(olds, by_measure);
    keep_unmatched(news, by_measure);
    const auto is_equal = [&](const Member& left, const Member& right) {
      return equal(*left.value, *right.value, item_shape);
    };
    if (std::ranges::equal(olds, news, is_equal)) return;
  }

  keep_unmatched(olds, &Member::hash);
  keep_unmatched(news, &Member::hash);
  const auto cancel_if_equal = [&](Member& left, Member& right) {
    if (left.value == nullptr || right.value == nullptr) return;
    if (equal(*left.value, *right.value, item_shape)) left.value = right.value = nullptr;
  };
  for (auto left = olds.begin(), right = news.begin(); left != olds.end() && right != news.end();) {
    if (left->hash == right->hash) {
      cancel_if_equal(*left++, *right++);
    } else {
      ++(left->hash < right->hash ? left : right);
    }
  }

  if (has_tolerance) {
    // Equal reals can hash apart, but in the order of their measures they stand close.
    constexpr std::size_t reach = 16;
    keep_unmatched(olds, by_measure);
    keep_unmatched(news, by_measure);
    for (std::size_t i = 0; i < olds.size(); ++i) {
      for (std::size_t j = i - std::min(i, reach); j < std::min(i + reach, news.size()); ++j) {
        cancel_if_equal(olds[i], news[j]);
      }
    }
  }

  keep_unmatched(olds, &Member::value);
  keep_unmatched(news, &Member::value);
  for (const Member& member : olds) change.lost.push_back(*member.value);
  for (const Member& member : news) change.gained.push_back(*member.value);
}

/// Lists of one length are compared place by place; others lose their common start and end.
void Comparer::find_unequal(Values before, Values after, Shape item_shape,
                            AttributeDifference& change) {
  const auto is_equal = [&](const Value& left, const Value& right) {
    return equal(left, right, item_shape);
  };
  if (before.size() == after.size()) {
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (is_equal(before[i], after[i])) continue;
      change.lost.push_back(before[i]);
      change.gained.push_back(after[i]);
    }
    return;
  }
  const auto [old_first, new_first] = std::ranges::mismatch(before, after, is_equal);
  const auto [old_last, new_last] =
      std::mismatch(before.rbegin(), std::make_reverse_iterator(old_first), after.rbegin(),
                    std::make_reverse_iterator(new_first), is_equal);
  change.lost.assign(old_first, old_last.base());
  change.gained.assign(new_first, new_last.base());
}

}  // namespace stepdb::diff
