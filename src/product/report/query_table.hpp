#pragma once

#include "product/report/html.hpp"
#include "store/connection.hpp"

// For the sections of the report that show ready-made views.

namespace stepdb::product {

/// SQL for the part of a row of a view that is called `t`.
constexpr std::string_view part_title =
    "(SELECT coalesce(nullif(trim(name), ''), id) FROM step_part WHERE _id = t.part)";

/// SQL for "#12", of the instance whose `_id` is in that column of `t`.
std::string number_in(std::string_view column);

/// `sql` has one parameter, for the model's id.
html::Table table_of_query(store::Connection& repository, const StoredModel& model,
                           std::vector<html::Table::Column> columns, const std::string& sql);

/// What stands in place of a view that format 1 lacks.
std::string needs_migration();

}  // namespace stepdb::product
