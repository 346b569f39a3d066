#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "base/arena.hpp"
#include "express/schema.hpp"

namespace stepdb::express {

/// Numbers names, ignoring letter case. The keywords come first, in the order of TokenKind.
class SymbolTable {
 public:
  SymbolTable();

  /// A table that starts with this one's names, and must not outlive it.
  SymbolTable extension() const;

  /// `name` is made of ASCII letters, digits and underscores.
  Symbol intern(std::string_view name);
  std::optional<Symbol> find(std::string_view name) const;

  /// In lower case.
  std::string_view name_of(Symbol symbol) const { return names_[symbol]; }
  std::size_t size() const { return names_.size(); }

 private:
  static constexpr Symbol vacant = ~Symbol{0};

  struct Slot {
    std::uint32_t hash = 0;
    Symbol symbol = vacant;
  };

  /// The slot that holds `name`, or the vacant one where it belongs.
  std::size_t probe(std::string_view name, std::uint32_t hash) const;
  void grow();

  std::vector<Slot> slots_;  ///< Open addressing; a power of two, and at most half full.
  std::vector<std::string_view> names_;
  Arena letters_;
};

}  // namespace stepdb::express
