#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"
#include "store/connection.hpp"

namespace stepdb::product {

/// All direct uses of one part in an assembly.
struct Component {
  std::size_t part = 0;  ///< An index into Assembly::parts.
  double quantity = 0;   ///< NaN where the file gives no number.
};

/// A Component's quantity, or a sum of them, as the public interface gives it.
inline std::optional<double> known_quantity(double quantity) {
  return std::isnan(quantity) ? std::nullopt : std::optional(quantity);
}

struct Part {
  std::string id;
  std::string name;
  std::string version;
  std::string model;         ///< The label of the model that defines it.
  std::string missing_file;  ///< The file that defines it, if the repository lacks that.
  std::vector<Component> components;

  /// "name (id)", or the one that says something.
  std::string title() const;
};

/// What a model is made of: a directed graph, which a faulty file can make cyclic.
struct Assembly {
  std::vector<Part> parts;
  /// The model's own top parts. Where a cycle leaves an assembly with no top, one of its members.
  std::vector<std::size_t> roots;
  /// The parts that the roots lead to, each before its components as far as cycles allow.
  std::vector<std::size_t> top_down;
  /// Parts of which each contains the next, and the last the first. Empty if there is no cycle.
  std::vector<std::size_t> cycle;

  /// A warning for each missing file, a note if there is no part, and last an error for a cycle.
  std::vector<Diagnostic> problems() const;
};

/// Reads a model's product structure. A part that another STEP file defines is replaced by its
/// definition in the newest model of that file's name, at any depth.
Assembly read_assembly(store::Connection& repository, const StoredModel& model);

}  // namespace stepdb::product
