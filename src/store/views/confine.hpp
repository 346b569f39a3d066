#pragma once

#include <string_view>

#include "store/connection.hpp"

namespace stepdb::store {

/// Makes the tables and views that `sql` names show one model only, for as long as this connection
/// lasts, by putting temporary views of the same names in front of them. A model is one range of
/// keys, so a query then costs what that model costs. A connection is confined to one model at
/// most.
void confine_to_model(Connection& repository, const StoredModel& model, std::string_view sql);

}  // namespace stepdb::store
