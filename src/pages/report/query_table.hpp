#pragma once

#include "pages/html.hpp"
#include "store/connection.hpp"

// For the sections of the report that show ready-made views.

namespace stepdb::pages {

/// SQL for the part of a row of a view that is called `t`.
constexpr std::string_view part_title =
    "(SELECT coalesce(nullif(trim(name), ''), id) FROM step_part WHERE _id = t.part)";

/// SQL for "#12", of the instance whose `_id` is in that column of `t`.
std::string number_in(std::string_view column);

/// SQL for part_key() of the part of `t`, and for instance_key() of `t` itself.
constexpr std::string_view key_of_part =
    "(SELECT 'p0-' || _no FROM step_instance WHERE _id = t.part)";
constexpr std::string_view key_of_instance =
    "(SELECT 'i' || _no FROM step_instance WHERE _id = t._id)";

/// `sql` has one parameter, for the model's id. It gives the cells, and then the row's key.
html::Table table_of_query(store::Connection& repository, const StoredModel& model,
                           std::vector<html::Table::Column> columns, const std::string& sql);

/// What stands in place of a view that format 1 lacks.
std::string needs_migration();

}  // namespace stepdb::pages
