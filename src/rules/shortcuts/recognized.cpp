#include "rules/shortcuts/recognized.hpp"

#include <array>

#include "rules/interpreter/compiler.hpp"
#include "rules/runtime/references.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

class AsSet final : public Shortcut {
 public:
  explicit AsSet(Runtime& runtime) : runtime_(runtime) {}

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

std::unique_ptr<Shortcut> shortcut_for_as_set(const Recognized& found) {
  return std::make_unique<AsSet>(found.program.runtime());
}

struct KnownOutline {
  std::string_view name;
  std::unique_ptr<Shortcut> (*make)(const Recognized&);
};

constexpr std::array known_outlines = {
    KnownOutline{"as_set", shortcut_for_as_set},
    KnownOutline{"ancestors", shortcut_for_ancestors},
    KnownOutline{"lineage", shortcut_for_lineage},
    KnownOutline{"holders_of_ancestors", shortcut_for_holders},
    KnownOutline{"holders_of_lineage", shortcut_for_holders},
    KnownOutline{"is_held_in", shortcut_for_is_held_in},
    KnownOutline{"filtered_relations_end", shortcut_for_relations_end},
    KnownOutline{"relations_end", shortcut_for_relations_end},
    KnownOutline{"chain_avoids", shortcut_for_chain_avoids},
    KnownOutline{"leads_to", shortcut_for_leads_to},
    KnownOutline{"placements_end", shortcut_for_placements_end},
    KnownOutline{"levels_avoid", shortcut_for_levels_avoid},
};

}  // namespace

Fragment::Fragment(Program& program, const Hole& hole) : runtime_(program.runtime()) {
  // The arguments take the slots of the function's parameters, of which there are always enough.
  Compiler compiler(program, hole.frame_size);
  for (const auto& [part, place] : hole.arguments) compiler.substitute(*part, place);
  code_ = compiler.finish(compiler.term(*hole.expression));
}

const graph::Role* Recognized::role(std::string_view hole) const {
  const express::Expression& name = *holes.find(hole)->second.expression;
  if (name.kind != express::ExpressionKind::string) return nullptr;
  return find_role(program.runtime(), name.text);
}

std::unique_ptr<Shortcut> recognize(Program& program, const express::Algorithm& function) {
  for (const KnownOutline& outline : known_outlines) {
    if (std::optional<Holes> holes = match_outline(outline.name, function)) {
      return outline.make({program, function, *std::move(holes)});
    }
  }
  return shortcut_for_trail(program, function);
}

}  // namespace stepdb::rules
