#pragma once

#include "pmi/reading/readers.hpp"
#include "stepdb/base/finding.hpp"

// Each group of checks has a file of its own.

namespace stepdb::pmi {

/// `rule` is one of the table in practice.cpp, which has its kind and severity.
class Findings {
 public:
  explicit Findings(const structure::Structure& structure) : structure_(structure) {}

  Finding& add(std::string_view rule, const Node& instance, std::string message);
  /// The message goes on from "the tolerance ⌖ | 0.5 | A", or the like.
  Finding& add(std::string_view rule, const Element& element, std::string_view noun,
               std::string_view predicate);
  /// Adds one if the element has no items; as not evaluated, if it may have some after all.
  void require_geometry(std::string_view rule, const Element& element, std::string_view noun);
  /// Says that the checks of an element that is cut were not made. `worst` is the gravest that they
  /// could have given.
  void add_cut(const Element& element, std::string_view noun, Severity worst = Severity::warning);
  void set_part(Finding& finding, const Element& element) const;

  std::vector<Finding> take() { return std::move(findings_); }

 private:
  const structure::Structure& structure_;
  std::vector<Finding> findings_;
};

/// The drawing standards that a file says it follows.
struct Standards {
  bool is_ap242 = false;
  bool is_iso = false;  ///< And not ASME too.
  bool is_asme_2018 = false;
};

/// A text of the file, in quotes and of a length that a message can hold.
std::string quoted_name(std::string_view text);

void check_tolerances(Links& links, const Pmi& pmi, const Standards& standards, Findings& findings);
void check_dimensions(const Pmi& pmi, Findings& findings);
void check_datums(const Pmi& pmi, const Standards& standards, Findings& findings);
void check_graphics(Links& links, const Pmi& pmi, const Standards& standards, Findings& findings);
/// Of every tolerance, dimension and target.
void check_quantities(const Pmi& pmi, Findings& findings);

/// Whether a draughting_model_item_association says that its graphic presents its definition.
bool is_presentation_link(const Node& link);
/// Whether it is a PMI validation property.
bool is_pmi_statement(const traits::PropertyLink& link);
void check_statements(Links& links, const Pmi& pmi,
                      const std::vector<traits::PropertyLink>& properties, Findings& findings);
/// Of the validation properties of all families, also in a file that has no PMI.
void check_property_names(const std::vector<traits::PropertyLink>& properties, Findings& findings);

}  // namespace stepdb::pmi
