// The search over part numbers, part names and models.

#include <utf8proc.h>

#include <algorithm>

#include "api/guard.hpp"
#include "base/io/transcoder.hpp"
#include "base/text.hpp"
#include "pages/report/viewer.hpp"
#include "site/pages.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/sql.hpp"

namespace stepdb::site {
namespace {

constexpr std::size_t most_found = 200;

/// Without what people do not mean when they type or paste: letter case, the kind of a dash or a
/// blank, and quotation marks.
std::string folded(const std::string& text) {
  std::string plain = to_lower(text);
  if (!is_ascii(text)) {
    const std::string whole = well_formed(text);
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> caseless(
        utf8proc_NFKC_Casefold(reinterpret_cast<const utf8proc_uint8_t*>(whole.c_str())),
        std::free);
    if (!caseless) throw std::bad_alloc();
    plain.clear();
    for (std::string_view rest = reinterpret_cast<const char*>(caseless.get()); !rest.empty();) {
      const char32_t character = take_utf8(rest).value_or(replacement_character);
      const utf8proc_category_t kind = utf8proc_category(static_cast<utf8proc_int32_t>(character));
      const bool is_quote =
          kind == UTF8PROC_CATEGORY_PI || kind == UTF8PROC_CATEGORY_PF || character == U'„';
      append_utf8(plain, is_quote                                            ? U' '
                         : kind == UTF8PROC_CATEGORY_PD || character == U'−' ? U'-'
                                                                             : character);
    }
  }
  std::ranges::replace_if(
      plain, [](unsigned char c) { return c < ' ' || c == '"' || c == '\''; }, ' ');
  return plain;
}

class Words {
 public:
  explicit Words(const std::string& question) {
    const std::string plain = folded(question);
    for (const std::string_view word : split(plain, ' ')) {
      if (!word.empty()) words_.emplace_back(word);
    }
  }

  bool empty() const { return words_.empty(); }
  bool are_in(const std::string& text) const {
    const std::string plain = folded(text);
    return std::ranges::all_of(words_,
                               [&](const auto& word) { return plain.find(word) != plain.npos; });
  }

 private:
  std::vector<std::string> words_;
};

std::string parts_found(store::Connection& repository, const Words& words, const Monitor& monitor) {
  SQLite::Statement rows(
      repository.database(),
      fmt::format("SELECT _id, id, name, version FROM {} WHERE _id NOTNULL",
                  store::has_derived_tables(repository) ? "step_part_row" : "step_part"));
  SQLite::Statement place(repository.database(),
                          "SELECT m.id, m.name || '@' || m.version, i._no FROM step_instance_row i"
                          " JOIN step_model m ON m.id = i._model WHERE i._id = ?");
  std::vector<std::vector<std::string>> found;
  std::string more;
  while (more.empty() && rows.executeStep()) {
    api::stop_if_asked(monitor);
    const auto text = [&](int column) { return rows.getColumn(column).getString(); };
    if (!words.are_in(text(1) + ' ' + text(2)) ||
        !store::reset_with(place, rows.getColumn(0).getInt64()).executeStep())
      continue;
    if (found.size() == most_found) {
      more = html::element("p", fmt::format("These are the first {}.", most_found), "quiet");
      continue;
    }
    const std::string address = "/models/" + place.getColumn(0).getString();
    const std::string part =
        fmt::format("{}#{}", address, pages::part_key(0, place.getColumn(2).getInt64()));
    found.push_back({html::link(part, trim(text(1)).empty() ? "(none)" : text(1)),
                     html::escaped(text(2)), html::escaped(text(3)),
                     html::link(address, place.getColumn(1).getString())});
  }
  if (found.empty()) return "";
  return html::element("h2", "Parts") +
         html::grid({"Part number", "Name", "Version", "Model"}, found) + more;
}

}  // namespace

SitePage search_page(const Request& request) {
  const std::string question = request.text("q");
  const Words words(question);
  if (words.empty()) return models_page(request);
  std::string body = request.reader.read([&](api::Lease& lease, const Monitor& monitor) {
    return parts_found(lease.connection(), words, monitor);
  });
  std::vector<StoredModel> models = listed_models(request);
  std::erase_if(models, [&](const StoredModel& model) { return !words.are_in(model.label()); });
  if (!models.empty()) {
    const std::size_t shown = std::min(models.size(), cards_per_page);
    body += html::element("h2", "Models") + cards_of(std::span(models).first(shown));
    if (shown < models.size()) body += pager("", fmt::format("{} of {}", shown, models.size()), "");
  }
  if (body.empty())
    body = html::element("p", "No part number, part name or model has that.", "quiet");
  return page_with("Search for " + question, "", body, question);
}

}  // namespace stepdb::site
