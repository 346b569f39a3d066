// The section of the report that has the tolerances, dimensions, datums and saved views.

#include <fmt/format.h>

#include "pages/report/query_table.hpp"
#include "pages/report/report_sections.hpp"
#include "store/derived/derived_rows.hpp"
#include "store/sql.hpp"

namespace stepdb::pages {

std::string pmi_section(store::Connection& repository, const StoredModel& model) {
  if (!store::has_derived_tables(repository)) return needs_migration();
  using Kind = html::Table::Kind;
  // With one part, its name on every row would only take room.
  const bool names_parts =
      store::select_integer(repository.database(),
                            "SELECT count(*) FROM step_part_row WHERE _model = ?", model.id) != 1;
  std::string section;
  const auto add = [&](std::string_view heading, std::vector<html::Table::Column> columns,
                       std::string_view cells, std::string_view rows) {
    columns.insert(columns.begin(), {"Part"});
    columns.push_back({"Instance", Kind::instance});
    const html::Table table = table_of_query(
        repository, model, std::move(columns),
        fmt::format("SELECT {}, {}, {}, {} FROM {}", names_parts ? part_title : "NULL", cells,
                    number_in("_id"), key_of_instance, rows));
    if (table.size() != 0) section += html::element("h3", heading) + table.html();
  };
  add("Datums", {{"Datum", Kind::frame}, {"Target"}, {"Items", Kind::number}},
      "(SELECT label FROM step_datum WHERE _id = t.datum), CASE WHEN is_target THEN text END, "
      "items",
      "step_datum t WHERE _model = ? ORDER BY part IS NULL, part, label, _id");
  add("Dimensions", {{"Dimension"}, {"Type"}, {"Unit"}, {"Items", Kind::number}},
      "text, type, unit, items",
      "step_dimension t WHERE _model = ? ORDER BY part IS NULL, part, _id");
  // A window is the one way in which every SQLite joins a frame's lines in their order.
  add("Tolerances",
      {{"Frame", Kind::frame}, {"Type"}, {"Unit"}, {"Extent"}, {"Items", Kind::number}},
      "lines, replace(type, '_', ' '), unit, extent, items",
      "(SELECT *, CASE line WHEN 1 THEN group_concat(text, char(10)) OVER (PARTITION BY frame"
      " ORDER BY line ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) END AS lines"
      " FROM step_tolerance WHERE _model = ?) t WHERE line = 1 ORDER BY part IS NULL, part, _id");
  add("Saved views", {{"View"}, {"Annotations", Kind::number}}, "name, annotations",
      "step_saved_view t WHERE _model = ? ORDER BY part IS NULL, part, _id");
  return section.empty() ? html::nothing() : section;
}

}  // namespace stepdb::pages
