// Files state names and densities apart from each other, and in several forms at once. So all that
// is said of one subject is gathered first, and then merged.

#include "traits/materials.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_set>

#include "base/text.hpp"

namespace stepdb::traits {
namespace {

using mapping::Node;

/// A part takes over at most this many materials from its stock, through as many steps.
constexpr std::size_t max_inherited = 16;

using Materials = std::vector<Material>;

/// A part or a use as a whole has no instance here, whichever of its own the file names.
using Subject = std::pair<std::optional<Owner>, Index>;

bool is_whole_part(const Node& subject) {
  return subject.is("product_definition_shape") || subject.is("product_definition") ||
         subject.is("product_definition_formation") || subject.is("product") ||
         subject.is("product_definition_relationship") ||
         subject.is("product_definition_occurrence");
}

/// For a product or a document that stands for a material.
Material named_after(const Node& source, const Node& subject, const Node& thing) {
  const std::string_view id = trim(thing["id"].text());
  const std::string_view name = trim(thing["name"].text());
  const std::string_view description = trim(thing["description"].text());
  if (name.empty() || name == id) return {source, subject, std::nullopt, id, description};
  return {source, subject, std::nullopt, name, id.empty() ? description : id};
}

/// Joins those of one name, and gives the densities that stand alone to those that lack one.
Materials merged(const Materials& stated) {
  Materials named;
  Materials unnamed;
  std::map<std::string, std::size_t> by_name;
  std::set<double> densities;
  for (const Material& each : stated) {
    if (each.name.empty()) continue;
    const auto [known, is_new] = by_name.try_emplace(to_lower(each.name), named.size());
    Material& first = is_new ? named.emplace_back(each) : named[known->second];
    if (first.description.empty()) first.description = each.description;
    if (!first.density) first.density = each.density;
    if (first.density) densities.insert(first.density->value);
  }
  for (const Material& each : stated) {
    if (each.density && densities.insert(each.density->value).second) unnamed.push_back(each);
  }
  std::vector<Material*> lacking;
  for (Material& each : named) {
    if (!each.density) lacking.push_back(&each);
  }
  if (!lacking.empty() && (unnamed.size() == 1 || unnamed.size() == lacking.size())) {
    for (std::size_t i = 0; i < lacking.size(); ++i) {
      lacking[i]->density = unnamed[i % unnamed.size()].density;
    }
  } else {
    named.insert(named.end(), unnamed.begin(), unnamed.end());
  }
  return named;
}

class MaterialReader {
 public:
  explicit MaterialReader(const Owners& owners)
      : owners_(owners),
        population_(owners.population()),
        statements_(population_, owners.extents()) {}

  Materials read() {
    read_properties();
    read_designations();
    read_analysis_materials();
    read_specifications();
    read_stock();
    return finished();
  }

 private:
  Subject subject_for(const Node& instance, const std::optional<Owner>& owner) const {
    return {owner, owner && is_whole_part(instance) ? part21::dangling : instance.index()};
  }

  void add(Material material) {
    for (const std::optional<Owner>& owner : or_nobody(owners_.of(material.subject))) {
      material.owner = owner;
      by_subject_[subject_for(material.subject, owner)].push_back(material);
    }
  }

  void add_stated(const PropertyLink& link) {
    const MaterialStatement statement = statements_.in(link);
    if (!statement.material && !statement.density) return;
    const MaterialName named = statement.material.value_or(MaterialName());
    add({link.property, link.property["definition"], std::nullopt, named.name, named.description,
         statement.density});
  }

  void read_properties() {
    std::unordered_set<Index> represented;
    for (const PropertyLink& link : property_links(owners_.extents())) {
      represented.insert(link.property.index());
      if (link.property.is("property_definition")) add_stated(link);
    }
    for (const Node& property : owners_.extents().of("property_definition")) {
      if (!represented.contains(property.index())) add_stated({property});
    }
  }

  /// Takes away a density that was stated for what belongs to no part, and only stands for a
  /// material. Several may ask for the same.
  std::optional<Density> take_density_of(const Node& stand_in) {
    const auto found = by_subject_.find({std::nullopt, stand_in.index()});
    if (!stand_in || found == by_subject_.end()) return std::nullopt;
    const auto [known, is_new] = taken_.try_emplace(stand_in.index());
    for (std::size_t i = 0; is_new && !known->second && i < found->second.size(); ++i) {
      known->second = found->second[i].density;
    }
    return known->second;
  }

  /// The density that a material_property_representation gives.
  std::optional<Density> take_density_in(const Node& instance) {
    const PropertyLink link = as_property_link(population_, instance);
    const std::optional<Density> density =
        link.representation ? statements_.in(link).density : std::nullopt;
    if (density) absorbed_.insert(link.property.index());
    return density;
  }

  void read_designations() {
    std::unordered_map<Index, std::optional<Density>> densities;
    for (const Node& each : owners_.extents().of("material_designation_characterization")) {
      std::optional<Density>& density = densities[each["designation"].index()];
      if (!density) density = take_density_in(each["property"]);
    }
    // The subtypes add no attributes, so those that the schema lacks read the same.
    for (const Node& designation : owners_.extents().where([](const auto& type) {
           return type.name.find("material_designation") != std::string::npos &&
                  !type.name.ends_with("_characterization");
         })) {
      const bool is_known = designation.is("material_designation");
      const Node name = is_known ? designation.of("material_designation", "name")
                                 : value_at(population_, designation, 0);
      std::vector<Node> subjects =
          listed(is_known ? designation["definitions"] : value_at(population_, designation, 1));
      std::optional<Density> density = densities[designation.index()];
      if (!density) density = take_density_of(designation);

      const auto ownerless =
          std::stable_partition(subjects.begin(), subjects.end(),
                                [&](const Node& each) { return !owners_.of(each).empty(); });
      if (ownerless != subjects.begin()) {
        for (auto each = ownerless; each != subjects.end() && !density; ++each) {
          density = take_density_of(*each);
        }
        subjects.erase(ownerless, subjects.end());
      }
      if (subjects.empty()) subjects.emplace_back();
      for (const Node& subject : subjects) {
        add({designation, subject, std::nullopt, trim(name.text()), {}, density});
      }
    }
  }

  /// In AP209, each finite element names its model and its material.
  void read_analysis_materials() {
    std::map<Index, std::set<Index>> models;  // By material.
    for (const Node& element : owners_.extents().where([](const auto& type) {
           return type.name.find("element_representation") != std::string::npos;
         })) {
      Node model;
      for (const Node& target : references_of(population_, element)) {
        if (target.instance().type->name.starts_with("fea_model")) model = target;
        if (model && goes_by(target, "element_material"))
          models[target.index()].insert(model.index());
      }
    }
    for (const Node& material : owners_.extents().where(
             [](const auto& type) { return type.name == "element_material"; })) {
      std::optional<Density> density;
      for (const Node& each : value_at(population_, material, 2).items()) {
        if (!density) density = take_density_in(each);
      }
      std::set<Index>& users = models[material.index()];
      if (users.empty()) users.insert(part21::dangling);
      for (const Index model : users) {
        add({material, Node(population_, model), std::nullopt,
             trim(value_at(population_, material, 0).text()),
             trim(value_at(population_, material, 1).text()), density});
      }
    }
  }

  /// AP203 refers to a document of the kind 'material_specification'.
  void read_specifications() {
    for (const Node& reference : owners_.extents().of("document_reference")) {
      const Node document = reference["assigned_document"];
      if (!mentions_material(document["kind"]["product_data_type"].text())) continue;
      for (const Node& subject : reference["items"].items()) {
        add(named_after(reference, subject, document));
      }
    }
  }

  /// A part may be made from a product that stands for a material, or from another part, such as a
  /// casting, whose material it then has.
  void read_stock() {
    std::unordered_set<Index> raw;
    for (const Node& category : owners_.extents().of("product_related_product_category")) {
      if (!mentions_material(category["name"].text())) continue;
      for (const Node& product : category["products"].items()) raw.insert(product.index());
    }
    const std::vector<Node> options = owners_.extents().of("make_from_usage_option");
    for (const Node& option : options) {
      for (const Owner& made : owners_.of(option["relating_product_definition"])) {
        made_from_[made].push_back(option);
      }
    }
    std::vector<bool> is_component(owners_.structure().parts.size());
    for (const auto& each : owners_.structure().occurrences) is_component[each.child] = true;
    for (const Node& option : options) {
      const Node stock = option["related_product_definition"];
      for (const Owner& owner : owners_.of(stock)) {
        const structure::Part& part = owners_.structure().parts[owner.part];
        const bool is_thing =
            !part.bodies.empty() || !part.occurrences.empty() || is_component[owner.part];
        if (raw.contains(stock["formation"]["of_product"].index()) ||
            (!is_thing && !made_from_.contains(owner))) {
          substances_.emplace(owner, is_thing);
        }
      }
    }
    for (const auto& [made, its_options] : made_from_) inherit(made, 0);
  }

  /// Adds what a part has from its stock, and returns the first of all that it is made of.
  const Materials& inherit(const Owner& part, std::size_t depth) {
    const auto [known, is_new] = inherited_.try_emplace(part);
    if (!is_new) return known->second;
    const auto options = made_from_.find(part);
    if (options != made_from_.end() && depth < max_inherited) {
      for (const Node& option : options->second) add_from_stock(option, depth);
    }
    known->second = merged(by_subject_[{part, part21::dangling}]);
    if (known->second.size() > max_inherited) known->second.resize(max_inherited);
    return known->second;
  }

  void add_from_stock(const Node& option, std::size_t depth) {
    const Node made = option["relating_product_definition"];
    const Node stock = option["related_product_definition"];
    const std::vector<Owner> owners = owners_.of(stock);
    if (owners.empty()) return;
    Materials materials = inherit(owners[0], depth + 1);
    const auto has_name = [](const Material& each) { return !each.name.empty(); };
    if (substances_.contains(owners[0]) &&
        std::none_of(materials.begin(), materials.end(), has_name))
      materials.push_back(named_after(option, made, stock["formation"]["of_product"]));
    for (Material& each : merged(materials)) {
      each.source = option;
      each.subject = made;
      add(each);
    }
  }

  Materials finished() {
    std::map<std::optional<Owner>, Materials> by_owner;
    for (auto& [subject, stated] : by_subject_) {
      const auto& [owner, instance] = subject;
      const auto substance = owner ? substances_.find(*owner) : substances_.end();
      if (substance != substances_.end() && !substance->second) continue;
      std::erase_if(stated, [&](const Material& each) {
        return each.name.empty() &&
               (absorbed_.contains(each.source.index()) || taken_.contains(each.subject.index()));
      });
      const Materials own = merged(stated);
      Materials& all = by_owner[owner];
      all.insert(all.end(), own.begin(), own.end());
    }
    Materials materials;
    for (auto& [owner, own] : by_owner) {
      // A part's one material may be stated for the part, and its one density for the solid.
      if (owner && own.size() == 2 && own[0].name.empty() != own[1].name.empty()) own = merged(own);
      materials.insert(materials.end(), own.begin(), own.end());
    }
    std::stable_sort(materials.begin(), materials.end(), [](const auto& one, const auto& other) {
      return one.source.index() < other.source.index();
    });
    return materials;
  }

  const Owners& owners_;
  const mapping::Population& population_;
  MaterialStatements statements_;
  std::map<Subject, Materials> by_subject_;
  /// The stand-ins and the properties whose densities have gone to a named material.
  std::unordered_map<Index, std::optional<Density>> taken_;
  std::unordered_set<Index> absorbed_;
  std::map<Owner, std::vector<Node>> made_from_;  ///< The options, by the part that is made.
  /// The products that stand for materials, and whether each is also a thing, such as a bar.
  std::map<Owner, bool> substances_;
  std::map<Owner, Materials> inherited_;
};

}  // namespace

std::vector<Material> materials_of(const Owners& owners) {
  return MaterialReader(owners).read();
}

}  // namespace stepdb::traits
