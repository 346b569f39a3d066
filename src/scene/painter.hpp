#pragma once

#include <map>
#include <vector>

#include "scene/scene.hpp"

namespace stepdb::scene {

/// Gives each face its colour. One for a single use of a part goes before any for all of its uses;
/// then a face's before its shell's, its body's, its part's and its assembly's.
class Painter {
 public:
  Painter(const measure::Subject& subject, Scene& scene);

  /// The look of a shape that is reached by these places in Structure::occurrences, outermost
  /// first.
  std::size_t look_of(std::size_t shape, const std::vector<std::size_t>& way);

 private:
  struct Coat {
    std::size_t paint = 0;
    std::size_t model = 0;
    Number item = 0;                   ///< A face, a shell, a body or a representation.
    std::vector<mapping::Index> uses;  ///< The usages that it is confined to, outermost first.
    bool is_whole = false;             ///< It is for all of its part, and that part's components.
    bool is_last_resort = false;       ///< It holds only in some view or layer.
  };
  /// A model's place, and the number of a part's definition in it.
  using PartKey = std::pair<std::size_t, Number>;

  void read_coats(std::size_t model);
  std::size_t place_of(const Paint& paint);
  std::vector<const Coat*> coats_along(const std::vector<std::size_t>& way) const;
  std::vector<std::size_t> paints_of(const PartShape& shape,
                                     const std::vector<const Coat*>& coats) const;

  const measure::Subject& subject_;
  Scene& scene_;
  std::map<std::array<double, 4>, std::size_t> paint_places_;
  std::map<PartKey, std::vector<Coat>> for_all_uses_;
  /// By the model's place and the innermost usage.
  std::map<std::pair<std::size_t, mapping::Index>, std::vector<Coat>> for_one_use_;
  std::map<PartKey, const Coat*> for_components_;
  /// By a shape, and the coats that it has besides those for all of its uses.
  std::map<std::pair<std::size_t, std::vector<const Coat*>>, std::size_t> looks_;
  std::map<std::pair<std::size_t, std::vector<std::size_t>>, std::size_t> looks_by_paints_;
};

}  // namespace stepdb::scene
