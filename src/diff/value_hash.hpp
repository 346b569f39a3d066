#pragma once

#include <bit>
#include <cmath>

#include "diff/models.hpp"

namespace stepdb::diff {

/// A number from 1/2 to 1 that depends on a role alone.
inline double weight_of(Hash role) {
  return 0.5 + static_cast<double>(role & 0xffff) / 0x20000;
}

/// Hashes the values of one node. A `role` names a place among them: the attribute and the
/// positions in lists, but not those in sets and bags. `Resolve` takes the target of a reference
/// and its role, and says what hash stands for it.
template <typename Resolve>
class ValueHasher {
 public:
  ValueHasher(const Models& models, Node holder, Resolve resolve)
      : models_(models), holder_(holder), resolve_(resolve) {}

  Hash hash(const part21::Value& value, Shape shape, Hash role) {
    using part21::ValueKind;
    const Hash kind = static_cast<Hash>(value.kind());
    switch (value.kind()) {
      case ValueKind::unset:
      case ValueKind::derived:
        return kind;
      case ValueKind::integer:
        return hash_number(static_cast<double>(value.integer()));
      case ValueKind::real:
        measure_ += weight_of(role) * bent(value.real());
        return hash_number(models_.real_classes().representative(value.real()));
      case ValueKind::reference:
        return value.is_resolved() ? combine(kind, resolve_(models_.target(holder_, value), role))
                                   : hash_text(models_.address(holder_, value));
      case ValueKind::list:
        return hash_items(value.items(), shape, role);
      case ValueKind::typed:
        return combine(hash_text(value.type_name()),
                       hash(value.inner(), shape.inside(value), role));
      default:
        return combine(kind, hash_text(value.text()));
    }
  }

  /// A weighted sum of the reals met so far. Unlike a hash, it is nearly the same for values that
  /// are nearly the same.
  double measure() const { return measure_; }

 private:
  /// Keeps the order of reals, but keeps their sums finite and lets no mirror images cancel out.
  static double bent(double real) {
    const double shifted = real + 0.37;
    return shifted / std::sqrt(1 + std::abs(shifted));
  }

  /// Adding zero turns -0 into 0.
  static Hash hash_number(double number) { return combine(0, std::bit_cast<Hash>(number + 0.0)); }

  Hash hash_items(std::span<const part21::Value> items, Shape shape, Hash role) {
    const Shape item_shape = shape.of_items();
    Hash sum = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const Hash place = shape.is_unordered() ? 0 : i + 1;
      sum += combine(place, hash(items[i], item_shape, combine(role, place)));
    }
    return combine(items.size(), sum);
  }

  const Models& models_;
  Node holder_;
  Resolve resolve_;
  double measure_ = 0;
};

}  // namespace stepdb::diff
