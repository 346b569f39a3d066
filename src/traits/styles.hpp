#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "mapping/node.hpp"

// The colours that a style gives (ISO 10303-46). Styles nest in many ways, so this follows whatever
// an entity with "style" in its name refers to.

namespace stepdb::traits {

enum class Painted : std::uint8_t { surface, curve, point, text, symbol };

std::string_view name_of(Painted painted);

struct Shade {
  Painted applies_to = Painted::surface;
  std::optional<std::string_view> name;
  /// Red, green and blue. They are missing for a named colour that no standard defines.
  std::array<std::optional<double>, 3> components;
  std::optional<double> transparency;  ///< From 0, which is opaque, to 1.

  bool operator==(const Shade&) const = default;
};

/// A style gives this many shades at most, which keeps the rows linear in the size of the file.
constexpr std::size_t max_shades = 64;

/// Adds a shade unless it is there.
void add_shade(std::vector<Shade>& shades, const Shade& shade);

/// Reads each style once, however many items share it.
class Styles {
 public:
  explicit Styles(const mapping::Population& population) : population_(population) {}

  /// Of a presentation_style_assignment, or of any style within one.
  const std::vector<Shade>& shades_of(const mapping::Node& style) { return read(style, 0).shades; }

 private:
  struct Look {
    std::vector<Shade> shades;
    std::optional<double> transparency;  ///< One that is still to be given to a surface's shades.
  };

  const Look& read(const mapping::Node& style, int depth);

  const mapping::Population& population_;
  std::unordered_map<mapping::Index, Look> looks_;
  Look nothing_;
};

}  // namespace stepdb::traits
