#include "rules/shortcuts/makers.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

class SetConversionShortcut final : public Shortcut {
 public:
  explicit SetConversionShortcut(Runtime& runtime) : runtime_(runtime) {}

  std::optional<Value> answer(std::span<const Value> arguments) override {
    const Value& bag = arguments[0];
    // The text is run for a long bag, so that the memo has it, and where an element might be `?`
    // or an aggregate.
    if (!bag.is_aggregate() || bag.size() > max_size) return std::nullopt;
    for (std::size_t place = 0; place < bag.size(); ++place) {
      if (!element_at(runtime_, bag, place).is(Kind::instance)) return std::nullopt;
    }
    Value set = to_set(runtime_, bag);
    if (set.storage() == Storage::stored) own_elements(runtime_, set);
    set.set_shape(0);
    return set;
  }

 private:
  static constexpr std::size_t max_size = 32;

  Runtime& runtime_;
};

}  // namespace

std::unique_ptr<Shortcut> shortcut_for(const Recognized& found,
                                       const graph::SetConversion& /*search*/) {
  return std::make_unique<SetConversionShortcut>(found.program.runtime());
}

}  // namespace stepdb::rules
