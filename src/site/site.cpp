#include "stepdb/site.hpp"

#include "api/guard.hpp"
#include "base/text.hpp"
#include "site/pages.hpp"

namespace stepdb::site {
namespace {

SitePage failure_page(int status, const std::string& heading, const std::string& message) {
  SitePage page = page_with(heading, "", html::element("p", message));
  page.status = status;
  return page;
}

std::optional<SitePage> asset_page(const std::string& name) {
  const std::optional<std::string_view> text = pages::asset(name);
  if (!text || name.ends_with(".html")) return std::nullopt;
  return SitePage{.media_type = name.ends_with(".css") ? "text/css; charset=utf-8"
                                                       : "text/javascript; charset=utf-8",
                  .body = std::string(*text)};
}

/// Nothing if there is no page at that address.
std::optional<SitePage> page_at(const std::string& path, const Request& request, Memo& memo) {
  std::vector<std::string> steps;
  for (const std::string_view step : split(path, '/')) {
    if (!step.empty()) steps.emplace_back(step);
  }
  const auto is = [&](std::initializer_list<std::string_view> pattern) {
    return std::ranges::equal(pattern, steps, [](std::string_view wanted, const std::string& step) {
      return wanted == "*" || wanted == step;
    });
  };
  if (is({}) || is({"models"})) return models_page(request);
  if (is({"search"})) return search_page(request);
  if (is({"models", "*"})) return model_page(request, steps[1], memo);
  if (is({"models", "*", "thumbnail"})) return thumbnail(request, steps[1], memo);
  if (is({"models", "*", "instances"})) return instances_page(request, steps[1]);
  if (is({"models", "*", "instances", "*"})) return instance_page(request, steps[1], steps[3]);
  if (is({"schemas"})) return schemas_page(request);
  if (is({"schemas", "*"})) return schema_page(request, steps[1]);
  if (is({"schemas", "*", "*"})) return entity_page(request, steps[1], steps[2]);
  if (is({"sql"})) return sql_page(request);
  if (is({"sql.csv"})) return csv_download(request);
  return is({"assets", "*"}) ? asset_page(steps[1]) : std::nullopt;
}

}  // namespace

std::string Request::text(const std::string& name) const {
  const auto found = parameters.find(name);
  return found == parameters.end() ? "" : found->second;
}

std::optional<std::uint64_t> Request::number(const std::string& name) const {
  const std::string given(trim(text(name)));
  if (given.empty()) return std::nullopt;
  const auto number = parse_unsigned(given.substr(given.starts_with('#') ? 1 : 0));
  if (!number)
    throw Error(Failure::usage, codes::usage, fmt::format("'{}' is no whole number", given));
  return number;
}

SitePage page_with(const std::string& heading, const std::string& above, const std::string& body,
                   std::string_view search) {
  return {.body = pages::served_page(
              {heading, pages::filled("plain.html", fmt::arg("heading", html::escaped(heading)),
                                      fmt::arg("above", above), fmt::arg("body", body))},
              search)};
}

std::string address_of(const StoredModel& model) {
  return fmt::format("/models/{}", model.id);
}

std::string link_to(const StoredModel& model) {
  return html::link(address_of(model), model.label());
}

std::string percent_encoded(std::string_view text) {
  std::string encoded;
  for (const char c : text) {
    const bool is_plain =
        is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
    encoded += is_plain ? std::string(1, c) : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return encoded;
}

std::string pager(const std::string& previous, const std::string& position,
                  const std::string& next) {
  return fmt::format("<p class=\"pager\">{}{}{}</p>\n", html::element("span", position, "quiet"),
                     previous.empty() ? "" : html::link(previous, "Previous"),
                     next.empty() ? "" : html::link(next, "Next"));
}

}  // namespace stepdb::site

namespace stepdb {

struct Site::State {
  State(const std::string& path, const SiteLimits& limits) : reader(path, limits) {}

  site::Reader reader;
  site::Memo memo;
};

Site::Site(const std::string& path, const SiteLimits& limits)
    : state_(std::make_shared<State>(path, limits)) {
  api::guarded({},
               [&] { api::Lease(state_->reader.pool, store::Access::read).connection().models(); });
}

SitePage Site::page(const std::string& path, const Parameters& parameters) const {
  try {
    std::optional<SitePage> found = site::page_at(path, {state_->reader, parameters}, state_->memo);
    return found ? std::move(*found)
                 : site::failure_page(404, "Not found", "There is no page at this address.");
  } catch (const site::BeingWritten&) {
    return site::failure_page(
        503, "One moment", "The repository is being written to. This page tries again by itself.");
  } catch (const std::exception& exception) {
    const Error error = store::as_error(exception);
    const Diagnostic& cause = error.diagnostic();
    if (cause.code.starts_with("unknown-"))
      return site::failure_page(404, "Not found", cause.message);
    const bool is_callers = error.failure() == Failure::usage || cause.code == codes::limit;
    return site::failure_page(is_callers ? 400 : 500, "This cannot be shown", cause.message);
  }
}

const char* Site::security_policy() {
  // Swatches and bars have their colours and lengths in style attributes.
  return "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
         "img-src 'self' data:; form-action 'self'; frame-ancestors 'none'; base-uri 'none'";
}

}  // namespace stepdb
