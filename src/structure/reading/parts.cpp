// Parts and their usages (ISO 10303-41 and -44).

#include <limits>
#include <map>

#include "base/text.hpp"
#include "part21/links.hpp"
#include "structure/reading/draft.hpp"

namespace stepdb::structure {
namespace {

using mapping::Node;

/// An occurrence of AP242 may be defined by another one, in a faulty file without end.
constexpr int max_occurrence_steps = 100;

/// Promises and higher usages are left out, since they would count a part twice.
bool is_direct(const Node& usage) {
  return usage.is("next_assembly_usage_occurrence") ||
         !(usage.is("specified_higher_usage_occurrence") ||
           usage.is("promissory_usage_occurrence") || usage.is("multi_level_reference_designator"));
}

double quantity_of(const Node& usage) {
  Node measure = usage["quantity"];
  if (measure.is_unset()) measure = usage["related_product_definition"]["quantity"];
  if (measure.is_unset()) return 1;
  return measure["value_component"].real().value_or(std::numeric_limits<double>::quiet_NaN());
}

class PartReader {
 public:
  explicit PartReader(Draft& draft) : draft_(draft) {
    for (part21::ExternalReference& entry : part21::references_in(draft.population.envelope)) {
      addresses_.emplace(entry.number, std::move(entry.address));
    }
  }

  void read() {
    read_definitions();
    for (const Node& usage : draft_.extents.of("assembly_component_usage")) {
      if (is_direct(usage)) read_usage(usage);
    }
    report_unknown_ties();
  }

 private:
  void add_part(const Node& instance, const Node& id, const Node& name, const Node& version) {
    draft_.part_by_instance.emplace(instance.index(), draft_.parts.size());
    draft_.parts.push_back({.instance = instance.index(),
                            .number = instance.number(),
                            .id = std::string(id.text()),
                            .name = std::string(name.text()),
                            .version = std::string(version.text())});
  }

  void read_definitions() {
    std::map<Index, Node> undefined;  // By product, its last version.
    for (const Node& product : draft_.extents.of("product")) {
      undefined[product.index()];
    }
    for (const Node& version : draft_.extents.of("product_definition_formation")) {
      const auto last = undefined.find(version["of_product"].index());
      if (last != undefined.end() && version["id"].text() >= last->second["id"].text())
        last->second = version;
    }
    for (const Node& definition : draft_.extents.of("product_definition")) {
      const Node version = definition["formation"];
      const Node product = version["of_product"];
      if (!product.is("product")) {
        draft_.report(codes::unresolved_part, definition, draft_.parts.size(),
                      "defines a part but leads to no product, so the part has no name");
      }
      add_part(definition, product["id"], product["name"], version["id"]);
      undefined.erase(product.index());
    }
    for (const auto& [index, version] : undefined) {
      const Node product = draft_.node(index);
      add_part(product, product["id"], product["name"], version["id"]);
    }
  }

  void read_usage(const Node& usage) {
    const auto parent = draft_.part_at(usage["relating_product_definition"]);
    const auto child = parent ? child_of(usage) : std::nullopt;
    if (!parent || !child) {
      draft_.report(codes::unresolved_part, usage, parent,
                    parent
                        ? fmt::format("puts something that is no part into {}, so it is left out",
                                      draft_.parts[*parent].title())
                        : "names no part of this file as its assembly, so it is left out");
      return;
    }
    const Node designator = usage["reference_designator"];
    draft_.occurrences.push_back(
        {.instance = usage.index(),
         .parent = *parent,
         .child = *child,
         .id = std::string(usage.of("product_definition_relationship", "id").text()),
         .name = std::string(usage.of("product_definition_relationship", "name").text()),
         .designator =
             designator.is_unset() ? std::nullopt : std::optional<std::string>(designator.text()),
         .quantity = quantity_of(usage)});
  }

  /// An entity that the schema lacks may be a kind of usage.
  void report_unknown_ties() {
    const auto is_unknown = [](const mapping::InstanceType& type) { return type.entities.empty(); };
    for (const Node& unknown : draft_.extents.where(is_unknown)) {
      std::vector<std::size_t> tied;
      for (const part21::Value& value : unknown.instance().values()) {
        if (const auto part = draft_.part_at(Node(draft_.population, value))) tied.push_back(*part);
      }
      if (tied.size() < 2) continue;
      draft_.report(
          codes::unresolved_part, unknown, tied[0],
          fmt::format(
              "ties {} to {}, but the schema lacks its entity, so it does not count as a use",
              draft_.parts[tied[1]].title(), draft_.parts[tied[0]].title()));
    }
  }

  std::optional<std::size_t> child_of(const Node& usage) {
    Node child = usage["related_product_definition"];
    for (int step = 0; step < max_occurrence_steps && child.is("product_definition_occurrence");
         ++step) {
      child = child["definition"];
    }
    if (const auto number = child.external_number()) return external_part(*number, usage);
    if (child.is("product_definition_reference") && !draft_.part_at(child)) {
      add_part(child, child["product_id"], child["product_id"],
               child["product_definition_formation_id"]);
    }
    return draft_.part_at(child);
  }

  /// All that this file knows of such a part is its address, so it is named after that.
  std::optional<std::size_t> external_part(std::uint64_t number, const Node& usage) {
    const std::string& address = addresses_[number];
    const auto [known, is_new] = external_parts_.try_emplace(address, draft_.parts.size());
    if (is_new) {
      part21::Address place = part21::split_address(address);
      const std::string name = place.anchor.empty() ? place.file : place.anchor;
      draft_.parts.push_back({.number = number, .id = name, .name = name});
      draft_.links.push_back({.instance = usage.index(),
                              .part = known->second,
                              .file = std::move(place.file),
                              .anchor = std::move(place.anchor),
                              .is_definition = true});
    }
    return known->second;
  }

  Draft& draft_;
  std::map<std::uint64_t, std::string> addresses_;     ///< By number.
  std::map<std::string, std::size_t> external_parts_;  ///< By address.
};

}  // namespace

std::string Part::title() const {
  if (trim(name).empty()) return trim(id).empty() ? "(unnamed)" : id;
  return trim(id).empty() || id == name ? name : fmt::format("{} ({})", name, id);
}

bool Part::is_called(std::string_view id_or_name) const {
  const std::string_view wanted = trim(id_or_name);
  return !wanted.empty() && (trim(id) == wanted || trim(name) == wanted);
}

void read_parts(Draft& draft) {
  PartReader(draft).read();
}

}  // namespace stepdb::structure
