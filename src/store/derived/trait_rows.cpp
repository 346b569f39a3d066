#include "store/derived/trait_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "stepdb/codes.hpp"
#include "traits/colours.hpp"
#include "traits/materials.hpp"
#include "traits/properties.hpp"

namespace stepdb::store {
namespace {

class TraitWriter {
 public:
  TraitWriter(const structure::Structure& structure, const StoredModel& model)
      : structure_(structure), model_(model) {}

  DerivedRow row_of(const traits::Colour& colour) const {
    const traits::Shade& shade = colour.shade;
    return row(colour.styled_item, colour.owner,
               {id_of(colour.context), id_of(colour.item), std::string(name_of(shade.applies_to)),
                shade.name ? QueryValue(std::string(*shade.name)) : QueryValue(),
                real_or_null(shade.components[0]), real_or_null(shade.components[1]),
                real_or_null(shade.components[2]), real_or_null(shade.transparency)});
  }

  DerivedRow row_of(const traits::Property& property) const {
    return row(property.link.property, property.owner,
               {id_of(property.link.representation), id_of(property.named_material)});
  }

  DerivedRow row_of(const traits::Material& material) const {
    const traits::Density density = material.density.value_or(traits::Density{NAN});
    return row(material.source, material.owner,
               {id_of(material.subject), text_or_null(material.name),
                text_or_null(material.description), real_or_null(density.value),
                id_of(density.unit), id_of(density.per_cube_of), text_or_null(density.unit_text)});
  }

 private:
  QueryValue id_of(const mapping::Node& instance) const { return store::id_of(instance, model_); }

  /// All three tables start with `_id`, `part`, `occurrence` and `occurrence_path`.
  DerivedRow row(const mapping::Node& instance, const std::optional<traits::Owner>& owner,
                 std::initializer_list<QueryValue> rest) const {
    DerivedRow values = {id_of(instance), {}, {}, {}};
    if (owner) {
      values[1] = store::id_of(structure_.parts[owner->part].instance, model_);
      std::vector<std::int64_t> path;
      for (const std::size_t use : owner->path) {
        path.push_back(model_.first_id + structure_.occurrences[use].instance);
      }
      if (!path.empty()) values[2] = path.back();
      if (path.size() > 1) values[3] = fmt::format("[{}]", fmt::join(path, ","));
    }
    values.insert(values.end(), rest);
    return values;
  }

  const structure::Structure& structure_;
  const StoredModel& model_;
};

}  // namespace

void add_trait_rows(DerivedRows& rows, const traits::Owners& owners, const StoredModel& model) {
  const TraitWriter writer(owners.structure(), model);
  const auto add = [&](std::string_view table, const auto& traits) {
    for (const auto& each : traits) rows[table].push_back(writer.row_of(each));
  };
  add("step_colour_row", traits::colours_of(owners));
  add("step_property_row", traits::properties_of(owners));
  add("step_material_row", traits::materials_of(owners));
  if (const mapping::Node& crowded = owners.crowded()) {
    rows["step_unresolved_row"].push_back(
        {id_of(crowded, model),
         {},
         std::string(codes::unresolved_owner),
         fmt::format("more than {0} parts share #{1}, and only {0} of them are given its colours "
                     "and properties",
                     traits::max_owners, crowded.number())});
  }
}

}  // namespace stepdb::store
