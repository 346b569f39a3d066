#include "express/problems.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <map>

namespace stepdb::express {

std::string code_of(Problem problem) {
  static constexpr std::array by_problem = {
      codes::express_syntax,     codes::express_too_deep,  codes::no_schema,
      codes::missing_schema,     codes::undefined_name,    codes::duplicate_name,
      codes::wrong_kind_of_name, codes::cyclic_definition, codes::bad_redeclaration,
      codes::argument_count,     codes::misplaced,         codes::limit};
  static_assert(by_problem.size() == static_cast<std::size_t>(Problem::limit) + 1);
  return by_problem[static_cast<std::size_t>(problem)];
}

Locator::Locator(std::string file, std::string_view text)
    : text_(text), reached_(text.data()), location_{std::move(file), 1, 1} {}

bool Locator::holds(std::string_view source) const {
  const std::less_equal<> is_not_after;
  return is_not_after(text_.data(), source.data()) &&
         is_not_after(source.data(), text_.data() + text_.size());
}

Location Locator::locate(std::string_view source) {
  std::string_view passed(reached_, source.data());
  for (std::size_t end = passed.find('\n'); end != std::string_view::npos;
       end = passed.find('\n')) {
    passed.remove_prefix(end + 1);
    ++location_.line;
    location_.column = 1;
  }
  const auto starts_character = [](char byte) { return (byte & 0xC0) != 0x80; };
  location_.column += std::count_if(passed.begin(), passed.end(), starts_character);
  reached_ = source.data();
  return location_;
}

void Problems::error(Flaw flaw) {
  if (is_full()) return;
  ++error_count_;
  entries_.push_back({Severity::error, std::move(flaw)});
}

void Problems::warning(Flaw flaw) {
  entries_.push_back({Severity::warning, std::move(flaw)});
}

std::vector<Diagnostic> Problems::diagnostics(std::vector<Locator> texts) const {
  std::multimap<const char*, const Entry*> by_place;
  for (const Entry& entry : entries_) by_place.emplace(entry.flaw.source.data(), &entry);

  std::vector<Diagnostic> diagnostics;
  const auto add = [&](const Entry& entry, Location location) {
    diagnostics.push_back(
        {entry.severity, std::move(location), code_of(entry.flaw.problem), entry.flaw.message});
  };
  for (const auto& [place, entry] : by_place) {
    if (place == nullptr) add(*entry, {});
  }
  for (Locator& text : texts) {
    for (const auto& [place, entry] : by_place) {
      if (text.holds(entry->flaw.source)) add(*entry, text.locate(entry->flaw.source));
    }
  }
  if (is_full()) {
    diagnostics.push_back(
        {Severity::note, {}, codes::too_many_errors, "later errors are left out"});
  }
  return diagnostics;
}

}  // namespace stepdb::express
