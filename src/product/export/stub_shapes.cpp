#include "product/export/stub_shapes.hpp"

#include <algorithm>

#include "space/placement.hpp"
#include "space/units.hpp"
#include "traits/records.hpp"

namespace stepdb::product {
namespace {

bool can_move_items(const mapping::Node& stub, const mapping::Node& shape) {
  const bool has_same_unit = space::scale_of(stub["context_of_items"]).millimetres ==
                             space::scale_of(shape["context_of_items"]).millimetres;
  return std::ranges::all_of(stub["items"].items(), [&](const mapping::Node& item) {
    const std::optional<space::Vector> origin = space::point_of(item["location"], 1);
    return item.is("axis2_placement_3d") && origin && (has_same_unit || length(*origin) == 0);
  });
}

/// Leaves out these representations, and what only their contexts need.
void leave_out(Piece& piece, const std::vector<mapping::Node>& shapes) {
  if (shapes.empty()) return;
  const mapping::Population& population = piece.population;
  std::vector<std::uint32_t> uses(population.instances.size());
  for (mapping::Index index = 0; index < uses.size(); ++index) {
    if (!piece.excerpt.has[index]) continue;
    for (const mapping::Node& used : traits::references_of(population, {population, index}))
      ++uses[used.index()];
  }
  std::vector<mapping::Node> released;
  for (const mapping::Node& shape : shapes) {
    piece.excerpt.has[shape.index()] = false;
    released.push_back(shape["context_of_items"]);
  }
  while (!released.empty()) {
    const mapping::Node next = released.back();
    released.pop_back();
    if (!next || --uses[next.index()] != 0) continue;
    piece.excerpt.has[next.index()] = false;
    for (const mapping::Node& used : traits::references_of(population, next))
      released.push_back(used);
  }
}

}  // namespace

void replace_stub_shapes(std::deque<Piece>& pieces) {
  for (std::size_t place = 0; place < pieces.size(); ++place) {
    Piece& piece = pieces[place];
    std::vector<mapping::Node> replaced;
    std::erase_if(piece.ties, [&](const auto& tie) {
      const auto& [own, other] = tie;
      const mapping::Node stub(piece.population, own);
      // Nothing places a shape that is not in the excerpt.
      if (!piece.excerpt.has[own]) return true;
      if (!can_move_items(stub, {pieces[other.piece].population, other.index}) ||
          !piece.replacements.try_emplace(stub.number(), other).second)
        return false;
      for (const mapping::Node& item : stub["items"].items())
        pieces[other.piece].added_items[other.index].push_back({place, item.index()});
      replaced.push_back(stub);
      return true;
    });
    leave_out(piece, replaced);
  }
}

}  // namespace stepdb::product
