#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

// What a model is made of. A part that another STEP file defines is taken from the newest model of
// that file's name.

namespace stepdb {

struct BillOfMaterials {
  struct Line {
    std::string product_id;
    std::string name;
    std::string version;
    std::optional<double> quantity;  ///< Empty where the file gives no number.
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
    std::string note;                ///< Why its contents do not follow, if it has or may have any.
  };
  std::vector<Line> lines;  ///< In reading order.
  std::vector<Diagnostic> warnings;
  bool contains_itself = false;
};

/// "8", "2.5", or "?".
std::string quantity_text(std::optional<double> quantity);

}  // namespace stepdb
