#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "mapping/node.hpp"
#include "space/vector.hpp"
#include "stepdb/base/diagnostic.hpp"

// The one definition of what a model is made of: its parts, their bodies, and where each part is
// used. Lengths are in millimetres. A `std::size_t` is a place in one of Structure's vectors.

namespace stepdb::structure {

using mapping::Index;

/// Whether a representation's item is a solid or a set of faces, exact or tessellated.
bool is_body(const mapping::Node& item);

/// An item of a part's shape. One that is mapped into the part twice is there twice.
struct ShapeItem {
  Index item = 0;
  Index representation = 0;    ///< One that lists it.
  double millimetres = 1;      ///< The size of that representation's length unit.
  space::Transform placement;  ///< From that representation's frame to the part's.
  bool is_solid = false;
  bool is_tessellated = false;
  std::vector<Index> mapped_by;  ///< The mapped items that bring it into the part, outermost first.
};

struct Part {
  /// A product_definition, a product that has none, or a product_definition_reference. For a part
  /// that only the REFERENCE section names, part21::external.
  Index instance = part21::external;
  std::uint64_t number = 0;  ///< That instance's, or that entry's, in the file.
  std::size_t model = 0;     ///< 0, unless several models were joined.
  std::string id;
  std::string name;
  std::string version;

  /// All that state its own shape, however they are tied to it. Its components' are not among them.
  std::vector<Index> representations;
  /// Its own, each counted once: an assembly's are those that belong to none of its components.
  std::vector<ShapeItem> bodies;
  /// Tessellations of what `bodies` has exactly.
  std::vector<ShapeItem> second_forms;
  /// Curves, points and whatever else is neither a body nor a placement.
  std::vector<ShapeItem> other_items;
  /// Of `bodies`. A structure that was stored has this and `fingerprint`, but none of those lists.
  std::size_t body_count = 0;
  /// The same for parts of one shape, in any model. Only an Outliner sets it.
  std::uint64_t fingerprint = 0;

  std::vector<std::size_t> occurrences;  ///< Those of which it is the parent.
  std::string missing_file;              ///< The file that defines it, if a join did not find that.

  /// "name (id)", or the one that says something.
  std::string title() const;
  /// Whether this is its id or its name, but for blanks around them.
  bool is_called(std::string_view id_or_name) const;
};

/// One direct use of a part in another.
struct Occurrence {
  /// The usage. Where there is none, or one stands for several, the instance that places the child.
  Index instance = 0;
  std::size_t parent = 0;
  std::size_t child = 0;
  std::string id;
  std::string name;
  std::optional<std::string> designator;
  double quantity = 1;  ///< NaN where the file gives no number.
  /// From the child's frame to the parent's. Empty if the file gives none that can be read.
  std::optional<space::Transform> placement;
  /// The context_dependent_shape_representations, relationships and mapped items that place it.
  std::vector<Index> placed_by;
};

/// A file that the model refers to: once for each part that it describes.
struct FileLink {
  /// A document_file or a product_definition_reference. For an entry of the REFERENCE section, the
  /// first usage that has it as its child.
  Index instance = 0;
  std::optional<std::size_t> part;
  std::string file;
  std::string location;  ///< A folder or an address, where the file states one apart from `file`.
  std::string anchor;    ///< What follows the '#' in an entry of the REFERENCE section.
  bool is_definition = false;  ///< It stands for the part, and may be no mere attachment.
};

/// Something that could not be resolved, and what was done instead.
struct Problem {
  /// One of codes::unresolved_part, unresolved_shape and unresolved_placement; after a join also
  /// missing_file and doubtful_file.
  std::string code;
  std::string message;  ///< It names the instance by its number.
  Index instance = 0;
  std::optional<std::size_t> part;  ///< The one whose shape or contents are in doubt.
  std::size_t model = 0;            ///< As in Part.
  Severity severity = Severity::warning;
};

/// A directed graph of parts, which a faulty file can make cyclic.
struct Structure {
  std::vector<Part> parts;
  std::vector<Occurrence> occurrences;
  std::vector<FileLink> links;
  std::map<std::string, std::uint64_t> anchors;  ///< By name, the numbers of their instances.
  /// What the model is a model of: the parts that are in no assembly, but for materials and
  /// documents. Where a cycle leaves an assembly with no top, one of its members.
  std::vector<std::size_t> roots;
  /// The parts that the roots lead to, each before its components as far as cycles allow.
  std::vector<std::size_t> top_down;
  /// Parts of which each contains the next, and the last the first. Empty if there is no cycle.
  std::vector<std::size_t> cycle;
  std::vector<Problem> problems;
};

/// Never throws for what a file holds. Time and size are linear in the population's.
Structure structure_of(const mapping::Population& population);

}  // namespace stepdb::structure
