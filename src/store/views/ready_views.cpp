#include "store/views/ready_views.hpp"

#include <sqlite3.h>

#include "base/embedded.hpp"
#include "base/text.hpp"

namespace stepdb::store {
namespace {

constexpr std::string_view needs_mark = "-- needs:";
constexpr std::string_view view_mark = "CREATE VIEW ";

/// Reads "a(x, y), b()".
void add_needs(ReadyViews& views, std::string_view text) {
  for (const std::string_view need : split(text, ')')) {
    const std::size_t open = need.find('(');
    if (open == std::string_view::npos) continue;
    auto& columns = views.needs[std::string(trim(split(need.substr(0, open), ',').back()))];
    for (const std::string_view column : split(need.substr(open + 1), ',')) {
      if (!trim(column).empty()) columns.emplace_back(trim(column));
    }
  }
}

void add_statement(ReadyViews& views, std::string_view statement) {
  const std::string_view rest = statement.substr(view_mark.size());
  views.statements.emplace(rest.substr(0, rest.find_first_of(" (\n")),
                           trim(statement.substr(0, statement.rfind(';'))));
}

}  // namespace

ReadyViews ready_views(int format) {
  ReadyViews views;
  const char* folder = format == 1 ? "schema_sql/format1/" : "schema_sql/views/";
  for (const EmbeddedFile& file : embedded_files(folder)) {
    std::string statement;
    for (const std::string_view line : split(file.text, '\n')) {
      if (line.starts_with(needs_mark)) add_needs(views, line.substr(needs_mark.size()));
      if (statement.empty() && !line.starts_with(view_mark)) continue;
      statement.append(line).append("\n");
      if (line.ends_with(';') && sqlite3_complete(statement.c_str()) != 0) {
        add_statement(views, statement);
        statement.clear();
      }
    }
  }
  return views;
}

}  // namespace stepdb::store
