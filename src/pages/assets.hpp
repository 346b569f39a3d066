#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The templates, styles and scripts of assets/, which the report and the site share.

namespace stepdb::pages {

/// By its file's name; "three.js" is the viewer's library.
std::optional<std::string_view> asset(std::string_view name);

/// three.js with its orbit controls, as the build found them on the system.
std::string_view viewer_library();

/// A template with each {name} in it replaced. The values are HTML.
template <typename... Values>
std::string filled(std::string_view name, const Values&... values) {
  return fmt::format(fmt::runtime(asset(name).value_or("")), values...);
}

struct Document {
  std::string title;  ///< Plain text.
  std::string body;
  std::vector<std::string_view> scripts;
};

/// One file, which loads no other.
std::string standalone_page(const Document& document);

/// A page of the site, with its bar on top and links to the assets. `search` is what the bar's box
/// holds.
std::string served_page(const Document& document, std::string_view search = "");

std::string base64(std::string_view bytes);

}  // namespace stepdb::pages
