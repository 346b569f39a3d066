#include "store/derived/pmi_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "base/json_writer.hpp"
#include "pmi/pmi.hpp"

namespace stepdb::store {
namespace {

QueryValue value_or_null(const std::optional<pmi::Quantity>& quantity) {
  return real_or_null(pmi::value_of(quantity));
}

QueryValue names_or_null(const std::vector<std::string>& names) {
  return names.empty() ? QueryValue() : json_list(names);
}

class PmiWriter {
 public:
  PmiWriter(DerivedRows& rows, const structure::Structure& structure, const StoredModel& model)
      : rows_(rows), structure_(structure), model_(model) {}

  void write(const pmi::Tolerance& tolerance) {
    std::vector<std::int64_t> datums;
    for (const pmi::Compartment& compartment : tolerance.compartments) {
      for (const mapping::Node& datum : compartment.datums)
        datums.push_back(model_.id_of(datum.index()));
    }
    add("step_tolerance_row", tolerance,
        {tolerance.type, value_or_null(tolerance.magnitude), text_or_null(tolerance.unit()),
         text_or_null(tolerance.zone), names_or_null(tolerance.modifiers),
         text_or_null(tolerance.datums()), value_or_null(tolerance.maximum),
         value_or_null(tolerance.displacement), value_or_null(tolerance.projected),
         text_or_null(tolerance.per_unit), text_or_null(tolerance.extent),
         id_of(tolerance.frame, model_), static_cast<std::int64_t>(tolerance.line),
         datums.empty() ? QueryValue() : fmt::format("[{}]", fmt::join(datums, ","))});
    add_items(tolerance);
  }

  void write(const pmi::Dimension& dimension) {
    add("step_dimension_row", dimension,
        {dimension.type, value_or_null(dimension.value), text_or_null(dimension.unit()),
         value_or_null(dimension.lower), value_or_null(dimension.upper),
         value_or_null(dimension.minimum), value_or_null(dimension.maximum),
         text_or_null(dimension.fit), names_or_null(dimension.modifiers)});
    add_items(dimension);
  }

  void write(const pmi::Datum& datum) {
    add("step_datum_row", datum,
        {datum.label, std::int64_t{datum.is_target ? 1 : 0}, text_or_null(datum.shape),
         id_of(datum.is_target ? datum.datum : datum.instance, model_),
         datum.features.empty() ? QueryValue() : id_of(datum.features.front(), model_)});
    add_items(datum);
  }

  void write(const pmi::SavedView& view) {
    add("step_saved_view_row", view, {id_of(view.camera, model_)});
  }

 private:
  /// The four tables start with `_id`, `part`, `text` and `items`.
  void add(std::string_view table, const pmi::Element& element,
           std::initializer_list<QueryValue> rest) {
    DerivedRow& row = rows_[table].emplace_back(
        DerivedRow{id_of(element.instance, model_), part_of(element), text_or_null(element.text),
                   element.is_cut ? QueryValue() : std::ssize(element.items)});
    row.insert(row.end(), rest);
  }

  void add_items(const pmi::Element& element) {
    // One instance may be a dimension and a datum target at once.
    if (!written_.insert(element.instance.index()).second) return;
    for (const mapping::Node& item : element.items) {
      rows_["step_pmi_item_row"].push_back(
          {part_of(element), id_of(element.instance, model_), id_of(item, model_)});
    }
  }

  QueryValue part_of(const pmi::Element& element) const {
    return element.part ? id_of(structure_.parts[*element.part].instance, model_) : QueryValue();
  }

  DerivedRows& rows_;
  const structure::Structure& structure_;
  const StoredModel& model_;
  std::set<mapping::Index> written_;
};

}  // namespace

void add_pmi_rows(DerivedRows& rows, const traits::Owners& owners, const StoredModel& model) {
  const pmi::Pmi pmi = pmi::pmi_of(owners);
  PmiWriter writer(rows, owners.structure(), model);
  for (const pmi::Tolerance& each : pmi.tolerances) writer.write(each);
  for (const pmi::Dimension& each : pmi.dimensions) writer.write(each);
  for (const pmi::Datum& each : pmi.datums) writer.write(each);
  for (const pmi::SavedView& each : pmi.views) writer.write(each);
}

}  // namespace stepdb::store
