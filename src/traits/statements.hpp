#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "traits/records.hpp"

// What a property says of a material. Exporters agree on no one form, so this goes by the words
// that name the property, its representation and its items.

namespace stepdb::traits {

struct MaterialName {
  std::string_view name;
  std::string_view description;
  /// The item, if it has the material for its own name, as in the CAx-IF's form. Any other item is
  /// named for what it tells, and has that as its value.
  mapping::Node named_item;
};

struct Density {
  double value = 0;
  mapping::Node unit;
  /// Where there is only a context to go by, `unit` is of mass, and this is of length.
  mapping::Node per_cube_of;
  std::string_view unit_text;  ///< What follows the number, where a text has both.
};

struct MaterialStatement {
  std::optional<MaterialName> material;
  std::optional<Density> density;
};

/// Reads each representation once, however many properties share it.
class MaterialStatements {
 public:
  MaterialStatements(const mapping::Population& population, const mapping::Extents& extents);

  /// The representation may be empty, for a property that has none.
  MaterialStatement in(const PropertyLink& link);

 private:
  /// What a representation's items offer, whatever the property is called.
  struct Offer {
    MaterialStatement labelled;  ///< By items whose own names say what they are.
    std::optional<MaterialName> first_text;
    std::optional<Density> sole_number;
  };

  const Offer& offer_of(const mapping::Node& representation);
  std::optional<Density> number_in(const mapping::Node& item, const mapping::Node& context);

  const mapping::Population& population_;
  std::unordered_map<mapping::Index, std::string_view> general_names_;  ///< By property.
  std::unordered_map<mapping::Index, Offer> offers_;
  std::unordered_map<mapping::Index, Density> units_;  ///< By context.
};

/// Whether a text has the word "material", in any letter case.
bool mentions_material(std::string_view text);

}  // namespace stepdb::traits
