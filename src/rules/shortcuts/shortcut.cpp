#include "rules/shortcuts/shortcut.hpp"

#include "rules/shortcuts/makers.hpp"

namespace stepdb::rules {

std::unique_ptr<Shortcut> recognize(Program& program, const express::Algorithm& function) {
  const Recognized found = {program, function};
  graph::Terms terms;
  if (const std::optional<graph::Search> search = graph::search_in(function, terms)) {
    const auto make = [&](const auto& kind) { return shortcut_for(found, kind); };
    if (std::unique_ptr<Shortcut> shortcut = std::visit(make, *search)) return shortcut;
  }
  return shortcut_without_trail(found);
}

}  // namespace stepdb::rules
