#include "pmi/listing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "base/text.hpp"
#include "stepdb/codes.hpp"

namespace stepdb::pmi {
namespace {

PmiElement particulars_of(const Tolerance& tolerance) {
  return {.kind = PmiKind::tolerance,
          .type = tolerance.type,
          .value = value_of(tolerance.magnitude),
          .unit = tolerance.unit(),
          .maximum = value_of(tolerance.maximum),
          .zone = tolerance.zone,
          .modifiers = tolerance.modifiers,
          .datums = tolerance.datums(),
          .extent = tolerance.extent,
          .frame = tolerance.line > 1 ? std::optional(tolerance.frame.number()) : std::nullopt};
}

PmiElement particulars_of(const Dimension& dimension) {
  return {.kind = PmiKind::dimension,
          .type = dimension.type,
          .value = value_of(dimension.value),
          .unit = dimension.unit(),
          .lower = value_of(dimension.lower),
          .upper = value_of(dimension.upper),
          .minimum = value_of(dimension.minimum),
          .maximum = value_of(dimension.maximum),
          .fit = dimension.fit,
          .modifiers = dimension.modifiers};
}

PmiElement particulars_of(const Datum& datum) {
  return {.kind = datum.is_target ? PmiKind::datum_target : PmiKind::datum,
          .type = datum.shape,
          .datums = datum.label};
}

PmiElement particulars_of(const SavedView& /*view*/) {
  return {.kind = PmiKind::saved_view};
}

/// The core lacks a few entities of AP242's latest edition, and all of other protocols.
void warn_of_unknown_entities(const mapping::Population& population, PmiList& list) {
  constexpr auto words = std::to_array<std::string_view>({"tolerance", "dimensional_", "datum"});
  std::set<std::string> names;
  for (const mapping::InstanceType& type : population.types.all()) {
    for (const std::string& name : type.unknown_names) {
      const auto is_in_name = [&](std::string_view word) { return name.find(word) != name.npos; };
      if (std::ranges::any_of(words, is_in_name)) names.insert(name);
    }
  }
  if (names.empty()) return;
  list.warnings.push_back(
      {.severity = Severity::warning,
       .code = codes::unresolved_pmi,
       .message = fmt::format("the schema lacks {}, so what those say is not listed: import the "
                              "file under its published schema",
                              abbreviated(join({names.begin(), names.end()}, ", "), 400))});
}

struct Entry {
  const Element* element;
  PmiElement listed;

  auto order() const {
    const bool is_datum = listed.kind <= PmiKind::datum_target;
    return std::tuple(element->part.value_or(SIZE_MAX),
                      std::max(listed.kind, PmiKind::datum_target),
                      is_datum ? std::string_view(listed.datums) : std::string_view());
  }
};

}  // namespace

Listing listing_of(const mapping::Population& population, const structure::Structure& structure) {
  Listing listing;
  warn_of_unknown_entities(population, listing.list);
  if (!may_have_pmi(population)) return listing;
  const Pmi pmi = pmi_of(traits::Owners(population, structure));
  std::vector<Entry> entries;
  const auto enter = [&](const auto& elements) {
    for (const auto& each : elements) entries.push_back({&each, particulars_of(each)});
  };
  enter(pmi.datums);
  enter(pmi.dimensions);
  enter(pmi.tolerances);
  enter(pmi.views);
  std::ranges::stable_sort(entries, {}, &Entry::order);

  std::size_t cut = 0;
  for (auto& [element, listed] : entries) {
    listed.instance = element->instance.number();
    listed.text = element->text;
    if (element->part) {
      listed.product_id = structure.parts[*element->part].id;
      listed.part = structure.parts[*element->part].name;
    }
    for (const Node& item : element->items) listed.items.push_back(item.number());
    listing.list.elements.push_back(std::move(listed));
    std::vector<mapping::Index>& instances = listing.instances.emplace_back();
    instances.push_back(element->instance.index());
    for (const Node& source : element->sources) {
      if (source) instances.push_back(source.index());
    }
    if (element->is_cut) ++cut;
  }
  if (cut != 0) {
    listing.list.warnings.push_back(
        {.severity = Severity::warning,
         .code = codes::unresolved_pmi,
         .message =
             fmt::format("the listing of {} is incomplete, since they lead to more instances "
                         "than can be followed; a validation names them",
                         counted(cut, "element"))});
  }
  return listing;
}

}  // namespace stepdb::pmi

namespace stepdb {

std::string_view name_of(PmiKind kind) {
  constexpr auto names = std::to_array<std::string_view>(
      {"datum", "datum_target", "dimension", "tolerance", "saved_view"});
  return names.at(static_cast<std::size_t>(kind));
}

}  // namespace stepdb
