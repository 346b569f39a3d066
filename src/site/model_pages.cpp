// The list of models, the search, and each model's own page and thumbnail.

#include <algorithm>

#include "api/guard.hpp"
#include "base/text.hpp"
#include "pages/report/report.hpp"
#include "pages/report/viewer.hpp"
#include "site/pages.hpp"
#include "store/derived/assemblies.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/ledger/log.hpp"
#include "store/sql.hpp"

namespace stepdb::site {
namespace {

constexpr std::size_t cards_per_page = 48;
constexpr std::size_t most_found = 200;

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

/// By name, and the newest version first.
std::vector<StoredModel> listed_models(const Request& request) {
  std::vector<StoredModel> models = request.reader.read(
      [](api::Lease& lease, const Monitor&) { return lease.connection().models(); });
  std::ranges::stable_sort(models, {}, [](const StoredModel& model) {
    return std::pair(to_lower(model.name), -model.version);
  });
  return models;
}

/// Those whose number or name has each of the words, in any ASCII letter case.
std::string parts_found(store::Connection& repository, const std::vector<std::string>& words) {
  std::string condition = "1";
  for (std::size_t i = 1; i <= words.size(); ++i) {
    condition +=
        fmt::format(" AND instr(lower(coalesce(p.id, '') || ' ' || coalesce(p.name, '')), ?{})", i);
  }
  SQLite::Statement rows(
      repository.database(),
      fmt::format(
          "SELECT m.id, m.name || '@' || m.version, i._no, p.id, p.name, p.version FROM {} p"
          " CROSS JOIN step_model m ON m.id = p._model"
          " CROSS JOIN step_instance_row i ON i._id = p._id WHERE {} LIMIT {}",
          store::has_derived_tables(repository) ? "step_part_row" : "step_part", condition,
          most_found + 1));
  for (std::size_t i = 0; i < words.size(); ++i)
    store::bind_one(rows, static_cast<int>(i) + 1, words[i]);
  std::vector<std::vector<std::string>> found;
  while (rows.executeStep()) {
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    const std::string address = "/models/" + text(0);
    const std::string part =
        fmt::format("{}#{}", address, pages::part_key(0, rows.getColumn(2).getInt64()));
    found.push_back({html::link(part, trim(text(3)).empty() ? "(none)" : text(3)),
                     html::escaped(text(4)), html::escaped(text(5)), html::link(address, text(1))});
  }
  if (found.empty()) return "";
  std::string more;
  if (found.size() > most_found) {
    found.pop_back();
    more = html::element("p", fmt::format("These are the first {}.", most_found), "quiet");
  }
  return html::element("h2", "Parts") +
         html::grid({"Part number", "Name", "Version", "Model"}, found) + more;
}

/// It changes with all that a picture of the model rests on: the models of its assembly, and their
/// schemas. With `has_history`, also with whatever is done to the model itself.
std::pair<StoredModel, std::string> memo_key(const Request& request, const std::string& designation,
                                             bool has_history) {
  return request.reader.read([&](api::Lease& lease, const Monitor&) {
    store::Connection& repository = lease.connection();
    const StoredModel model = repository.model(designation);
    store::Assemblies assemblies(repository);
    std::string key = has_history ? "page" : "thumbnail";
    for (const structure::Source& source : assemblies.of(model).sources) {
      const StoredModel& each = assemblies.model_of(source);
      key += fmt::format(" {} {}", each.sha256, each.schema_id);
    }
    if (const auto log = store::load_log(repository, model.id); has_history && !log.empty())
      key += log.back().hash;
    return std::pair(model, key);
  });
}

}  // namespace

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

SitePage search_page(const Request& request) {
  constexpr std::size_t most_words = 16;
  const std::string question = request.text("q");
  const std::string lower = to_lower(question);
  std::vector<std::string> words;
  for (const std::string_view word : split(lower, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  if (words.empty()) return models_page(request);
  if (words.size() > most_words)
    throw Error(Failure::usage, codes::usage, "the search has too many words");

  std::vector<StoredModel> models = listed_models(request);
  std::erase_if(models, [&](const StoredModel& model) {
    const std::string name = to_lower(model.name);
    return std::ranges::any_of(words,
                               [&](const auto& word) { return name.find(word) == name.npos; });
  });
  std::string body = request.reader.read(
      [&](api::Lease& lease, const Monitor&) { return parts_found(lease.connection(), words); });
  if (!models.empty()) {
    const std::size_t shown = std::min(models.size(), cards_per_page);
    body += html::element("h2", "Models") + cards_of(std::span(models).first(shown));
    if (shown < models.size()) body += pager("", fmt::format("{} of {}", shown, models.size()), "");
  }
  if (body.empty())
    body = html::element("p", "No part number, part name or model has that.", "quiet");
  return page_with("Search for " + question, "", body, question);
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
