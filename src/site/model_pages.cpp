// The list of models, and each model's own page and thumbnail.

#include <algorithm>

#include "api/guard.hpp"
#include "base/text.hpp"
#include "pages/report/report.hpp"
#include "site/pages.hpp"
#include "store/derived/assemblies.hpp"
#include "store/ledger/log.hpp"

namespace stepdb::site {
namespace {

/// It changes with all that a picture of the model rests on: the models of its assembly, and their
/// schemas. With `has_history`, also with whatever is done to the model itself.
std::pair<StoredModel, std::string> memo_key(const Request& request, const std::string& designation,
                                             bool has_history) {
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    store::Connection& repository = lease.connection();
    const StoredModel model = model_at(repository, designation);
    store::Assemblies assemblies(repository);
    std::string key = has_history ? "page" : "thumbnail";
    for (const structure::Source& source : assemblies.of(model).sources) {
      const StoredModel& each = assemblies.model_of(source);
      key += fmt::format(" {} {}", each.sha256, each.schema_id);
    }
    if (has_history) {
      if (const auto log = store::load_log(repository, model.id); !log.empty())
        key += log.back().hash;
    }
    return std::pair(model, key);
  });
}

}  // namespace

std::string cards_of(std::span<const StoredModel> models) {
  std::string cards;
  for (const StoredModel& model : models) {
    cards += pages::filled("card.html", fmt::arg("address", address_of(model)),
                           fmt::arg("name", html::escaped(model.name)),
                           fmt::arg("badges", pages::badges_of(model)),
                           fmt::arg("summary", fmt::format("Version {} · {}", model.version,
                                                           counted(model.instances, "instance"))));
  }
  return "<div class=\"cards\">\n" + cards + "</div>\n";
}

std::vector<StoredModel> listed_models(const Request& request) {
  std::vector<StoredModel> models = request.reader.read(
      [](api::Lease& lease, const Monitor&) { return lease.connection().models(); });
  std::ranges::stable_sort(models, {}, [](const StoredModel& model) {
    return std::pair(to_lower(model.name), -model.version);
  });
  return models;
}

StoredModel model_at(store::Connection& repository, const std::string& step) {
  if (const auto id = parse_unsigned(step)) {
    if (auto model = repository.model_with_id(static_cast<std::int64_t>(*id)))
      return std::move(*model);
  }
  return repository.model(step);
}

SitePage models_page(const Request& request) {
  const std::vector<StoredModel> models = listed_models(request);
  if (models.empty())
    return page_with("Models", "",
                     html::element("p", "None yet: 'stepdb import' adds some.", "quiet"));
  const std::size_t last_page = (models.size() - 1) / cards_per_page + 1;
  const std::size_t page =
      std::clamp<std::size_t>(request.number("page").value_or(1), 1, last_page);
  const std::size_t first = (page - 1) * cards_per_page;
  const std::size_t count = std::min(cards_per_page, models.size() - first);
  const std::string links =
      pager(page == 1 ? "" : fmt::format("/?page={}", page - 1),
            fmt::format("{} to {} of {}", first + 1, first + count, models.size()),
            page == last_page ? "" : fmt::format("/?page={}", page + 1));
  return page_with("Models", "", cards_of(std::span(models).subspan(first, count)) + links);
}

SitePage model_page(const Request& request, const std::string& model, Memo& memo) {
  const auto key = memo_key(request, model, true);
  return {.body = memo.recall(key.second, [&] {
    const pages::ReportDraft draft = request.reader.read([&](api::Lease& lease,
                                                             const Monitor& monitor) {
      return pages::ReportDraft(lease.connection(), lease.connection().model_as_it_is(key.first),
                                api::progress_of(monitor));
    });
    return pages::served_page(draft.finish({}, address_of(key.first)));
  })};
}

SitePage thumbnail(const Request& request, const std::string& model, Memo& memo) {
  const auto key = memo_key(request, model, false);
  std::string png = memo.recall(key.second, [&] {
    const pages::LoadedSubject loaded = request.reader.read([&](api::Lease& lease,
                                                                const Monitor& monitor) {
      return pages::LoadedSubject(lease.connection(), lease.connection().model_as_it_is(key.first),
                                  api::progress_of(monitor));
    });
    return pages::thumbnail_of(loaded.subject);
  });
  if (png.empty()) return {.media_type = "image/svg+xml", .body = pages::filled("no_picture.html")};
  return {.media_type = "image/png", .body = std::move(png)};
}

}  // namespace stepdb::site
