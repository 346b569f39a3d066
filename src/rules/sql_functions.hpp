#pragma once

#include "store/connection.hpp"

namespace stepdb::rules {

/// Gives the repository's connection `step_value(_id, 'attribute')`: an explicit, derived or
/// inverse attribute in the forms of the views. It is NULL for `?`, for a NULL argument and where
/// the instance has no such attribute; a name that no entity has, or an evaluation that fails, is
/// an SQL error. The first call on a model loads that model into memory.
void register_sql_functions(store::Connection& repository);

}  // namespace stepdb::rules
