#include <fmt/format.h>

#include "base/text.hpp"
#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

/// Empty if it has none.
std::string_view fault_of_letter(std::string_view letter, const Standards& standards) {
  if (letter.empty()) return "has no letter";
  if (letter.find('-') != letter.npos) return "has a hyphen, as only a common datum should";
  if (letter.size() > (standards.is_iso ? 3 : 2)) return "has too many letters";
  if (letter.find_first_of(standards.is_iso ? "IOQX" : "IOQ") != letter.npos)
    return "has a letter that drawings avoid";
  return {};
}

void check_target(const Datum& target, Findings& findings) {
  const std::string_view number = target.instance["target_id"].text();
  if (!parse_unsigned(trim(number))) {
    findings.add("pmi_target_number", target, "datum target",
                 fmt::format("is numbered {}, which is no integer", quoted_name(number)));
  }
  for (const Quantity& size : target.sizes) {
    if (size.value > 0) continue;
    findings.add("pmi_target_size", target, "datum target",
                 fmt::format("has the {} {}", traits::item_name(size.measure), size.text()));
  }
  if (target.instance.is("placed_datum_target_feature")) return;
  if (target.shape != "area" && target.shape != "curve") {
    findings.add("pmi_target_shape", target, "datum target",
                 "is not placed, and is neither an area nor a curve");
  }
  findings.require_geometry("pmi_target_without_geometry", target, "datum target");
}

}  // namespace

void check_datums(const Pmi& pmi, const Standards& standards, Findings& findings) {
  for (const Datum& datum : pmi.datums) {
    if (datum.is_cut || datum.instance.is("common_datum")) continue;
    if (datum.is_target) {
      check_target(datum, findings);
      continue;
    }
    if (!datum.features.empty())
      findings.require_geometry("pmi_datum_without_geometry", datum, "datum");
    if (const std::string_view fault = fault_of_letter(datum.label, standards); !fault.empty())
      findings.add("pmi_datum_letter", datum, "datum", fault);
  }
}

}  // namespace stepdb::pmi
