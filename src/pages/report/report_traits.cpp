// The sections of the report that say what the parts are like: materials, colours and properties.

#include <fmt/format.h>

#include "pages/report/query_table.hpp"
#include "pages/report/report_sections.hpp"
#include "store/derived/derived_rows.hpp"

namespace stepdb::pages {
namespace {

using html::Table;

/// SQL for the use that a row of `t` holds for.
constexpr std::string_view use_title =
    "(SELECT coalesce(nullif(trim(occurrence_name), ''), nullif(trim(occurrence_id), ''), 'one')"
    " || ' in ' || coalesce(nullif(trim(parent_name), ''), parent_id)"
    " FROM step_assembly WHERE _id = t.occurrence)";

}  // namespace

std::string materials_section(store::Connection& repository, const StoredModel& model) {
  if (!store::has_derived_tables(repository)) return needs_migration();
  return table_of_query(repository, model,
                        {{"Part"},
                         {"Only in use"},
                         {"Material"},
                         {"Description"},
                         {"Density", Table::Kind::number},
                         {"Unit"},
                         {"Describes", Table::Kind::instance}},
                        fmt::format("SELECT {}, {}, name, description, density, density_unit, {}, "
                                    "{} FROM step_material t"
                                    " WHERE _model = ? ORDER BY part IS NULL, part, _id",
                                    part_title, use_title, number_in("owner"), key_of_part))
      .html();
}

std::string colours_section(store::Connection& repository, const StoredModel& model) {
  if (!store::has_derived_tables(repository)) return needs_migration();
  return table_of_query(
             repository, model,
             {{"Part"},
              {"Only in"},
              {"Colour", Table::Kind::swatch},
              {"Name"},
              {"Applies to"},
              {"Transparency", Table::Kind::number},
              {"Items", Table::Kind::number}},
             fmt::format(
                 "SELECT {}, coalesce({}, {}),"
                 " hex, max(name), applies_to, round(transparency, 3), count(DISTINCT item),"
                 " CASE applies_to WHEN 'surface' THEN {} || '-' || substr(hex, 2) END"
                 " FROM step_colour t WHERE _model = ?"
                 " GROUP BY part, occurrence, context, applies_to, coalesce(hex, name), "
                 "transparency"
                 " ORDER BY part IS NULL, part, occurrence, context, 7 DESC, min(_id), 5, 3",
                 part_title, use_title, number_in("context"), key_of_part))
      .html();
}

std::string properties_section(store::Connection& repository, const StoredModel& model) {
  return table_of_query(
             repository, model,
             {{"Part"},
              {"Only in use"},
              {"Category"},
              {"Property"},
              {"Value"},
              {"Unit"},
              {"Describes", Table::Kind::instance}},
             fmt::format("SELECT {}, {}, category, name, value, unit, {}, {} FROM step_property t"
                         " WHERE _model = ? ORDER BY part IS NULL, part, _id, item",
                         part_title, store::has_derived_tables(repository) ? use_title : "NULL",
                         number_in("owner"), key_of_part))
      .html();
}

}  // namespace stepdb::pages
