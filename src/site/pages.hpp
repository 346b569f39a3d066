#pragma once

#include <span>
#include <string>
#include <string_view>

#include "pages/assets.hpp"
#include "pages/html.hpp"
#include "site/memo.hpp"
#include "site/reading.hpp"

// The site's pages, by their addresses. Each throws an Error for what does not exist.

namespace stepdb::site {

namespace html = pages::html;

struct Request {
  const Reader& reader;
  const Site::Parameters& parameters;

  /// "" if it was not given.
  std::string text(const std::string& name) const;
  /// A usage error if it is given, and is no whole number.
  std::optional<std::uint64_t> number(const std::string& name) const;
};

SitePage models_page(const Request& request);                                       // /
SitePage search_page(const Request& request);                                       // /search?q=
SitePage model_page(const Request& request, const std::string& model, Memo& memo);  // /models/3
SitePage thumbnail(const Request& request, const std::string& model, Memo& memo);

SitePage instances_page(const Request& request, const std::string& model);  // /models/3/instances
SitePage instance_page(const Request& request, const std::string& model, const std::string& number);

SitePage schemas_page(const Request& request);  // /schemas
SitePage schema_page(const Request& request, const std::string& schema);
SitePage entity_page(const Request& request, const std::string& schema, const std::string& entity);

SitePage sql_page(const Request& request);  // /sql?q=
SitePage csv_download(const Request& request);

/// Under a heading, which is also its title. `above` is HTML that leads back up.
SitePage page_with(const std::string& heading, const std::string& above, const std::string& body,
                   std::string_view search = "");

/// By name, and the newest version first.
std::vector<StoredModel> listed_models(const Request& request);
constexpr std::size_t cards_per_page = 48;
std::string cards_of(std::span<const StoredModel> models);

/// The model that a step of an address means. Unlike in a command, an id goes before a name: files
/// are often named by part numbers, and the site's own links use ids.
StoredModel model_at(store::Connection& repository, const std::string& step);
std::string address_of(const StoredModel& model);
std::string link_to(const StoredModel& model);
/// For the value of a parameter, or a step of a path.
std::string percent_encoded(std::string_view text);

/// Links to the page before and the page after; an empty address leaves its link out.
std::string pager(const std::string& previous, const std::string& position,
                  const std::string& next);

}  // namespace stepdb::site
