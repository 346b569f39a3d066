#include "scene/painter.hpp"

#include <algorithm>

#include "traits/colours.hpp"

namespace stepdb::scene {

Painter::Painter(const measure::Subject& subject, Scene& scene) : subject_(subject), scene_(scene) {
  for (std::size_t model = 0; model < subject.populations.size(); ++model) read_coats(model);
  for (const auto& [part, coats] : for_all_uses_) {
    for (const Coat& coat : coats) {
      if (coat.is_whole && !coat.is_last_resort) for_components_[part] = &coat;
    }
  }
}

std::size_t Painter::place_of(const Paint& paint) {
  const auto [place, is_new] = paint_places_.try_emplace(
      {paint.red, paint.green, paint.blue, paint.opacity}, scene_.paints.size());
  if (is_new) scene_.paints.push_back(paint);
  return place->second;
}

void Painter::read_coats(std::size_t model) {
  const mapping::Population& population = *subject_.populations[model];
  const structure::Structure structure = structure::structure_of(population);
  const traits::Owners owners(population, structure);
  for (const traits::Colour& colour : traits::colours_of(owners)) {
    const traits::Shade& shade = colour.shade;
    if (shade.applies_to != traits::Painted::surface || !shade.components[0] || !colour.item ||
        !colour.owner)
      continue;
    const auto share = [](std::optional<double> value) {
      return value > 0 ? std::min(value.value_or(0), 1.0) : 0;
    };
    const mapping::Node& item = colour.item;
    const bool places_a_use = item.is("mapped_item") && !colour.owner->path.empty();
    Coat coat{.paint = place_of({share(shade.components[0]), share(shade.components[1]),
                                 share(shade.components[2]), 1 - share(shade.transparency)}),
              .model = model,
              .item = item.number(),
              .is_whole = places_a_use || item.is("representation") || item.is("placement"),
              .is_last_resort = static_cast<bool>(colour.context)};
    if (colour.owner->path.empty()) {
      for_all_uses_[{model, structure.parts[colour.owner->part].number}].push_back(coat);
    } else {
      for (const std::size_t use : colour.owner->path)
        coat.uses.push_back(structure.occurrences[use].instance);
      for_one_use_[{model, coat.uses.back()}].push_back(coat);
    }
  }
}

/// Those of the assemblies on the way, and those for its uses; the outermost first.
std::vector<const Painter::Coat*> Painter::coats_along(const std::vector<std::size_t>& way) const {
  const structure::Assembly& assembly = subject_.assembly;
  std::vector<const Coat*> coats;
  std::vector<mapping::Index> uses;
  for (const std::size_t step : way) {
    const structure::Part& parent = assembly.parts[assembly.occurrences[step].parent];
    uses.push_back(assembly.occurrences[step].instance);
    if (const auto own = for_components_.find({parent.model, parent.number});
        own != for_components_.end())
      coats.push_back(own->second);
    const auto confined = for_one_use_.find({parent.model, uses.back()});
    if (confined == for_one_use_.end()) continue;
    for (const Coat& coat : confined->second) {
      if (coat.uses.size() <= uses.size() &&
          std::equal(coat.uses.rbegin(), coat.uses.rend(), uses.rbegin()))
        coats.push_back(&coat);
    }
  }
  return coats;
}

std::size_t Painter::look_of(std::size_t shape, const std::vector<std::size_t>& way) {
  std::vector<const Coat*> coats = coats_along(way);
  const auto [look, is_new] = looks_.try_emplace({shape, coats}, scene_.looks.size());
  if (!is_new) return look->second;
  const structure::Part& part = subject_.assembly.parts[scene_.shapes[shape].part];
  if (const auto own = for_all_uses_.find({part.model, part.number}); own != for_all_uses_.end()) {
    for (const Coat& coat : own->second) coats.push_back(&coat);
  }
  const Look made{shape, paints_of(scene_.shapes[shape], coats)};
  // Many files give each use of a part the same colour again.
  const auto [alike, is_unlike] = looks_by_paints_.try_emplace({shape, made.paints}, look->second);
  if (is_unlike) scene_.looks.push_back(made);
  return look->second = alike->second;
}

/// Of two coats that weigh the same, the later holds.
std::vector<std::size_t> Painter::paints_of(const PartShape& shape,
                                            const std::vector<const Coat*>& coats) const {
  const structure::Part& part = subject_.assembly.parts[shape.part];
  const auto weight = [](const Coat* coat) {
    return std::pair(!coat->is_last_resort, coat->uses.size());
  };
  std::map<Number, const Coat*> by_item;  // With 0 for the whole part.
  const auto enter = [&](Number item, const Coat* coat) {
    const Coat*& known = by_item[item];
    if (known == nullptr || weight(coat) >= weight(known)) known = coat;
  };
  for (const Coat* coat : coats) {
    if (coat->model == part.model) enter(coat->item, coat);
    if (coat->is_whole) enter(0, coat);
  }

  std::vector<std::size_t> paints;
  paints.reserve(shape.mesh.faces.size());
  for (const shape::Span& face : shape.mesh.faces) {
    const Coat* best = nullptr;
    const auto consider = [&](Number item) {
      const auto found = by_item.find(item);
      if (found != by_item.end() && (best == nullptr || weight(found->second) >= weight(best)))
        best = found->second;
    };
    consider(0);
    std::ranges::for_each(std::prev(shape.holders.upper_bound(paints.size()))->second, consider);
    std::ranges::for_each(std::array{face.body, face.shell, face.number}, consider);
    paints.push_back(best != nullptr ? best->paint : 0);
  }
  return paints;
}

}  // namespace stepdb::scene
