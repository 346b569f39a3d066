#include "express/resolving/symbols.hpp"

#include <algorithm>
#include <cstring>

#include "express/parsing/token.hpp"

namespace stepdb::express {
namespace {

char lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + ('a' - 'A')) : letter;
}

/// Takes eight letters at a time: setting bit 5 of each makes the two cases alike.
std::uint32_t hash_of(std::string_view name) {
  constexpr std::uint64_t case_bits = 0x2020202020202020;
  constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;
  std::uint64_t hash = name.size();
  const auto mix = [&](std::uint64_t letters) {
    hash = (hash ^ (letters | case_bits)) * multiplier;
    hash ^= hash >> 32;
  };
  std::uint64_t letters = 0;
  for (; name.size() >= sizeof letters; name.remove_prefix(sizeof letters)) {
    std::memcpy(&letters, name.data(), sizeof letters);
    mix(letters);
  }
  letters = 0;
  for (const char letter : name) letters = letters << 8 | static_cast<unsigned char>(letter);
  mix(letters);
  return static_cast<std::uint32_t>(hash);
}

bool spells(std::string_view name, std::string_view lower_case) {
  return name == lower_case ||
         std::equal(name.begin(), name.end(), lower_case.begin(), lower_case.end(),
                    [](char left, char right) { return lower(left) == right; });
}

}  // namespace

SymbolTable::SymbolTable() : slots_(1024) {
  for (Symbol keyword = 0; keyword < keyword_count; ++keyword) {
    intern(spelling_of(static_cast<TokenKind>(static_cast<Symbol>(first_keyword) + keyword)));
  }
}

SymbolTable SymbolTable::extension() const {
  SymbolTable table;
  table.slots_ = slots_;
  table.names_ = names_;
  return table;
}

Symbol SymbolTable::intern(std::string_view name) {
  const std::uint32_t hash = hash_of(name);
  Slot& slot = slots_[probe(name, hash)];
  if (slot.symbol != vacant) return slot.symbol;

  const auto symbol = static_cast<Symbol>(names_.size());
  const std::span<char> letters = letters_.allocate<char>(name.size());
  std::transform(name.begin(), name.end(), letters.begin(), lower);
  names_.emplace_back(letters.data(), letters.size());
  slot = {hash, symbol};
  if (names_.size() * 2 > slots_.size()) grow();
  return symbol;
}

std::optional<Symbol> SymbolTable::find(std::string_view name) const {
  const Symbol symbol = slots_[probe(name, hash_of(name))].symbol;
  return symbol == vacant ? std::nullopt : std::optional(symbol);
}

std::size_t SymbolTable::probe(std::string_view name, std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t place = hash & mask;; place = (place + 1) & mask) {
    const Slot& slot = slots_[place];
    if (slot.symbol == vacant || (slot.hash == hash && spells(name, names_[slot.symbol]))) {
      return place;
    }
  }
}

void SymbolTable::grow() {
  std::vector<Slot> old(slots_.size() * 4);
  old.swap(slots_);
  for (const Slot& slot : old) {
    if (slot.symbol != vacant) slots_[probe(names_[slot.symbol], slot.hash)] = slot;
  }
}

}  // namespace stepdb::express
