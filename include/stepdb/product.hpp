#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// What a model is made of. A part that another STEP file defines is taken from the model of that
// file, which is found by its name, its folder and the part's number.

namespace stepdb {

struct BillOfMaterials {
  struct Line {
    std::string product_id;
    std::string name;
    std::string version;
    std::optional<double> quantity;  ///< Empty where the file gives no number.
    /// That these are an assembly's own bodies, and what tells the line from its namesakes.
    std::string note;
  };
  std::vector<Line> lines;
  std::vector<Diagnostic> warnings;  ///< Such as files that the repository lacks.
};

/// An assembly drawn as a tree. A sub-assembly is spelt out wherever it is used; if that would take
/// over 10,000 lines, only where it is first used.
struct AssemblyTree {
  struct Line {
    std::size_t level = 0;  ///< 0 for a root.
    std::string product_id;
    std::string name;
    std::string version;
    std::string title;               ///< "name (id)", or the one that says something.
    std::string model;               ///< The label of the model that defines the part.
    std::optional<double> quantity;  ///< In one of its parent.
    bool is_last = true;             ///< Of its parent's components.
    /// Why its contents do not follow, if it has or may have any; that an assembly has bodies of
    /// its own; and what tells it from a sibling of the same title.
    std::string note;
    std::uint64_t instance = 0;  ///< The number of the part's definition in `model`.
  };
  std::vector<Line> lines;  ///< In reading order.
  std::vector<Diagnostic> warnings;
  bool contains_itself = false;
};

/// Where a part's frame lies, in millimetres. An axis has the length 1 unless the part is scaled.
struct Placement {
  std::array<double, 3> origin = {0, 0, 0};
  std::array<double, 3> x_axis = {1, 0, 0};
  std::array<double, 3> y_axis = {0, 1, 0};
  std::array<double, 3> z_axis = {0, 0, 1};
};

/// A root, or a part as one way down from a root reaches it.
struct Occurrence {
  std::string path;       ///< The root's name and those of the uses, with '/' between.
  std::size_t level = 0;  ///< 0 for a root.
  std::string product_id;
  std::string name;
  std::string version;
  std::string model;               ///< The label of the model that defines the part.
  std::optional<double> quantity;  ///< The product of those on the way.
  std::size_t bodies = 0;          ///< The part's own solids and surface models.
  /// In the root's frame. Empty if a use on the way has none.
  std::optional<Placement> placement;
};

struct WhereUsed {
  /// An assembly that holds a part.
  struct Line {
    std::string model;  ///< The label of the model that defines the assembly.
    std::string product_id;
    std::string name;
    std::string version;
    std::optional<double> quantity;  ///< In one of the assembly, at all levels.
    std::size_t level = 1;           ///< Of the nearest use; 1 for a direct one.
    /// Which part it holds, since several may have one name.
    std::string part_id;
    std::string part_version;
    std::string part_model;
    std::uint64_t part_instance = 0;  ///< The number of its definition in that model.
  };
  std::vector<Line> lines;           ///< By model, oldest first; the nearest assemblies first.
  std::vector<Diagnostic> warnings;  ///< On all that may hide a use.
};

/// "8", "2.5", or "?".
std::string quantity_text(std::optional<double> quantity);

}  // namespace stepdb
