#include "rules/interpreter/closure.hpp"

#include "rules/runtime/activation.hpp"
#include "rules/values/aggregates.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {

Value Code::run(Runtime& runtime, const Value& self, std::span<const Value> variables) const {
  const Descent descent(runtime.meter, levels);
  const Slots slots(runtime, frame_size);
  std::copy(variables.begin(), variables.end(), slots.values().begin());
  Frame frame{runtime, slots.values().data(), self};
  return term(frame);
}

Conversion::Conversion(const Shape& shape, std::vector<Term> first_indexes, Term last_index)
    : shape_(needs_conversion(shape) ? &shape : nullptr),
      is_plain_real_(shape.kind == express::TypeKind::real && shape.defined == nullptr),
      first_indexes_(std::move(first_indexes)),
      last_index_(std::move(last_index)) {}

void Conversion::apply(Frame& frame, Value& value) const {
  std::vector<std::optional<std::int64_t>> firsts;
  firsts.reserve(first_indexes_.size());
  for (const Term& first : first_indexes_) {
    firsts.push_back(first ? to_integer(first(frame)) : std::nullopt);
  }
  convert(frame.runtime, value, *shape_, firsts);
  if (!last_index_ || !value.is(Kind::array)) return;
  if (const std::optional<std::int64_t> last = to_integer(last_index_(frame))) {
    fill_up_to(frame.runtime, value, *last);
  }
}

}  // namespace stepdb::rules
