#include "pages/assets.hpp"

#include <openssl/evp.h>

#include "base/embedded.hpp"
#include "pages/html.hpp"
#include "stepdb/version.hpp"

namespace stepdb::pages {
namespace {

std::string page_of(const Document& document, const std::string& head, const std::string& bar,
                    const std::string& scripts) {
  return filled("page.html", fmt::arg("title", html::escaped(document.title)),
                fmt::arg("head", head), fmt::arg("bar", bar), fmt::arg("body", document.body),
                fmt::arg("version", program_version()), fmt::arg("scripts", scripts));
}

}  // namespace

std::optional<std::string_view> asset(std::string_view name) {
  if (name == "three.js") return viewer_library();
  const std::string path = "src/pages/assets/" + std::string(name);
  for (const EmbeddedFile& file : embedded_files(path)) {
    if (file.path == path) return file.text;
  }
  return std::nullopt;
}

std::string standalone_page(const Document& document) {
  std::string scripts;
  for (const std::string_view name : document.scripts)
    scripts += fmt::format("<script>\n{}</script>\n", asset(name).value_or(""));
  return page_of(document,
                 fmt::format("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src "
                             "'none'; img-src data:; style-src 'unsafe-inline'; script-src "
                             "'unsafe-inline'\">\n<style>\n{}</style>",
                             asset("page.css").value_or("")),
                 "", scripts);
}

std::string served_page(const Document& document, std::string_view search) {
  std::string scripts;
  for (const std::string_view name : document.scripts)
    scripts += fmt::format("<script src=\"/assets/{}\"></script>\n", name);
  return page_of(document,
                 R"(<link rel="stylesheet" href="/assets/page.css">)"
                 R"(<link rel="stylesheet" href="/assets/site.css">)",
                 filled("bar.html", fmt::arg("search", html::escaped(search))), scripts);
}

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()),
                              reinterpret_cast<const unsigned char*>(bytes.data()),
                              static_cast<int>(bytes.size())));
  return text;
}

}  // namespace stepdb::pages
