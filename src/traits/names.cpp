#include "traits/names.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace stepdb::traits {

std::string plain_name(const mapping::Node& name) {
  constexpr std::size_t longest_name = 200;
  std::string plain = to_lower(abbreviated(trim(name.text()), longest_name));
  std::ranges::replace(plain, '_', ' ');
  replace_last(plain, "center", "centre");
  return plain;
}

std::string item_name(const mapping::Node& item) {
  return plain_name(item.of("representation_item", "name"));
}

}  // namespace stepdb::traits
