// The box for SQL, and its answer as a table or as CSV.

#include <SQLiteCpp/Database.h>
#include <SQLiteCpp/Exception.h>
#include <sqlite3.h>

#include "api/open_query.hpp"
#include "base/io/csv.hpp"
#include "base/text.hpp"
#include "site/pages.hpp"

namespace stepdb::site {
namespace {

/// One step of SQLite that builds a longer value could not be stopped in time.
constexpr int longest_value = 8 << 20;
constexpr std::size_t longest_answer = std::size_t{32} << 20;

struct Answer {
  std::vector<std::string> columns;
  std::vector<std::vector<QueryValue>> rows;
  bool is_cut = false;
};

void fetch(store::Query& query, std::size_t most_rows, Answer& answer) {
  answer = {query.columns()};
  std::size_t bytes = 0;
  for (std::vector<QueryValue> row; query.next(row); answer.rows.push_back(row)) {
    for (const QueryValue& cell : row) {
      const auto* text = std::get_if<std::string>(&cell);
      bytes += sizeof cell + (text != nullptr ? text->size() : 0);
    }
    answer.is_cut = answer.rows.size() == most_rows || bytes > longest_answer;
    if (answer.is_cut) return;
  }
}

/// The rows are all fetched before any is sent, so a slow browser holds no lock.
Answer answer_to(const Request& request, std::size_t most_rows) {
  Answer answer;
  request.reader.attempt(
      [&](const Monitor& monitor) {
        api::OpenQuery open(request.reader.pool, request.text("q"),
                            std::string(trim(request.text("model"))), monitor);
        sqlite3* handle = open.lease.connection().database().getHandle();
        const int usual = sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, longest_value);
        // The connection goes back to the pool, however this ends.
        const std::shared_ptr<void> undo(
            nullptr, [=](void*) { sqlite3_limit(handle, SQLITE_LIMIT_LENGTH, usual); });
        try {
          if (open.query) fetch(*open.query, most_rows, answer);
        } catch (const SQLite::Exception& exception) {
          if (exception.getErrorCode() != SQLITE_TOOBIG) throw;
          throw Error(
              Failure::refused, codes::limit,
              "a value is too big for this page, which takes 8 MB; 'stepdb query' takes more");
        }
      },
      request.reader.limits.query_time);
  return answer;
}

std::string answer_html(const Answer& answer) {
  std::vector<std::vector<std::string>> rows;
  for (const std::vector<QueryValue>& row : answer.rows) {
    std::vector<std::string>& cells = rows.emplace_back();
    for (const QueryValue& cell : row) {
      cells.push_back(std::holds_alternative<std::monostate>(cell)
                          ? html::element("span", "NULL", "quiet")
                          : html::escaped(abbreviated(text_of(cell), 2000)));
    }
  }
  const std::string count = counted(rows.size(), "row");
  return html::element("p",
                       answer.is_cut ? "The first " + count + "; there are more." : count + '.',
                       answer.is_cut ? "warning" : "quiet") +
         html::grid(answer.columns, rows);
}

SitePage box_page(const Request& request, const std::string& result) {
  std::string shown = request.text("q");
  std::erase(shown, '\r');
  if (trim(shown).empty()) shown = "SELECT id, name, version, _model FROM step_part";
  return page_with("SQL", "",
                   pages::filled("sql.html", fmt::arg("sql", html::escaped(shown)),
                                 fmt::arg("model", html::escaped(request.text("model")))) +
                       result);
}

/// A query that fails leads back to the box, so that it can be mended.
SitePage unless_failed(const Request& request, const std::function<SitePage()>& answer) {
  try {
    return answer();
  } catch (const Error& error) {
    SitePage page = box_page(request, html::element("p", error.diagnostic().message, "error"));
    page.status = 400;
    return page;
  }
}

SitePage csv_of(const Answer& answer) {
  // A file has no room for a remark, so its name says that it was cut.
  SitePage page{.media_type = "text/csv; charset=utf-8",
                .file_name = answer.is_cut
                                 ? fmt::format("query-first-{}-rows.csv", answer.rows.size())
                                 : "query.csv"};
  const auto add_line = [&](const std::vector<QueryValue>& cells) {
    for (const QueryValue& cell : cells) {
      if (&cell != cells.data()) page.body += ',';
      append_csv_field(page.body, well_formed(text_of(cell)),
                       std::holds_alternative<std::string>(cell));
    }
    page.body += '\n';
  };
  add_line({answer.columns.begin(), answer.columns.end()});
  for (const std::vector<QueryValue>& row : answer.rows) add_line(row);
  return page;
}

}  // namespace

SitePage sql_page(const Request& request) {
  if (trim(request.text("q")).empty()) return box_page(request, "");
  return unless_failed(request, [&] {
    return box_page(request, answer_html(answer_to(request, request.reader.limits.shown_rows)));
  });
}

SitePage csv_download(const Request& request) {
  return unless_failed(
      request, [&] { return csv_of(answer_to(request, request.reader.limits.downloaded_rows)); });
}

}  // namespace stepdb::site
