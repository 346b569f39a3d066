// The datums that a frame names.

#include <fmt/format.h>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"

namespace stepdb::pmi {
namespace {

/// A common datum may be made of common datums, in a faulty file of itself.
constexpr int deepest_common_datum = 4;

void append_member(Compartment& common, const Compartment& member) {
  const std::string_view dash = common.letters.empty() ? "" : "-";
  common.letters.append(dash).append(member.letters);
  common.brief.append(dash).append(member.brief);
  common.text.append(dash).append(member.text);
  common.datums.insert(common.datums.end(), member.datums.begin(), member.datums.end());
}

Compartment plain_compartment(const Node& datum) {
  std::string letter = letter_of(datum);
  if (letter.empty()) letter = "?";
  return {datum.is("datum") ? std::vector{datum} : std::vector<Node>(), letter, letter, letter};
}

class CompartmentReader {
 public:
  CompartmentReader(Links& links, Element& element) : links_(links), element_(element) {}

  /// Of a datum, or of a reference to one in either form.
  Compartment read(const Node& reference, int depth = 0) {
    element_.sources.push_back(reference);
    if (reference.is("datum")) return of_datum(reference);
    const Node base =
        reference.is("datum_reference") ? reference["referenced_datum"] : reference["base"];
    Compartment compartment;
    if (depth < deepest_common_datum) {
      for (const Node& member : links_.list(base))
        append_member(compartment, read(member, depth + 1));
    }
    if (compartment.letters.empty()) compartment = plain_compartment({});
    add_modifiers(compartment, reference);
    return compartment;
  }

 private:
  Compartment of_datum(const Node& datum) {
    const std::vector<Node> members = members_of(links_, datum);
    if (members.empty()) return plain_compartment(datum);
    Compartment common;
    for (const Node& member : members) append_member(common, plain_compartment(member));
    return common;
  }

  void add_modifiers(Compartment& compartment, const Node& reference) {
    std::vector<std::string> names = {modifier_name(reference["modifier"])};
    std::string values;
    for (const Node& modifier : links_.list(reference["modifiers"])) {
      if (modifier) {
        values += text_of_value(modifier);
      } else {
        names.push_back(modifier_name(modifier));
      }
    }
    order_modifiers(names, datum_modifiers());
    if (std::ranges::count(names, "maximum_material_requirement") != 0) compartment.brief += "(M)";
    if (std::ranges::count(names, "least_material_requirement") != 0) compartment.brief += "(L)";

    std::string signs = signs_of(names, datum_modifiers());
    // Degrees of freedom share their brackets: [x,y,z].
    for (const char letter : std::string_view("yzuvw")) {
      const std::size_t place = signs.find(fmt::format("] [{}]", letter));
      if (place != signs.npos && signs[place - 1] >= 'u') signs.replace(place, 3, ",");
    }
    signs += values;
    if (compartment.datums.size() > 1 && !signs.empty())
      compartment.text = '(' + compartment.text + ')';
    compartment.text += signs;
  }

  /// Of a datum_reference_modifier_with_value.
  std::string text_of_value(const Node& modifier) {
    element_.sources.push_back(modifier);
    const auto quantity = read_quantity(links_, modifier["modifier_value"], element_);
    const std::string value = quantity ? quantity->text() : "?";
    const std::string type = modifier_name(modifier["modifier_type"]);
    if (type == "projected") return " Ⓟ " + value;
    if (type == "spherical") return fmt::format(" [S⌀{}]", value);
    return fmt::format(" [{}{}]", type == "circular_or_cylindrical" ? "⌀" : "", value);
  }

  Links& links_;
  Element& element_;
};

}  // namespace

std::vector<Compartment> read_compartments(Links& links, const Node& references, Element& element) {
  std::vector<Node> entries = links.list(references);
  std::ranges::stable_sort(
      entries, {}, [](const Node& entry) { return entry["precedence"].integer().value_or(0); });
  CompartmentReader reader(links, element);
  std::vector<Compartment> compartments;
  for (const Node& entry : entries) {
    element.sources.push_back(entry);
    for (const Node& each :
         entry.is("datum_system") ? links.list(entry["constituents"]) : std::vector{entry}) {
      compartments.push_back(reader.read(each));
    }
  }
  return compartments;
}

}  // namespace stepdb::pmi
