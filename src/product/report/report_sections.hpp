#pragma once

#include <string>

#include "store/connection.hpp"
#include "structure/join.hpp"

// The HTML of each section of the report, without its heading.

namespace stepdb::product {

std::string header_section(store::Connection& repository, const StoredModel& model);
std::string seal_section(store::Connection& repository, const StoredModel& model);
std::string findings_section(store::Connection& repository, const StoredModel& model);

std::string assembly_section(const structure::Assembly& assembly);
std::string parts_section(const structure::Assembly& assembly);
std::string materials_section(store::Connection& repository, const StoredModel& model);
std::string colours_section(store::Connection& repository, const StoredModel& model);
std::string properties_section(store::Connection& repository, const StoredModel& model);
std::string pmi_section(store::Connection& repository, const StoredModel& model);
std::string entities_section(store::Connection& repository, const StoredModel& model);

}  // namespace stepdb::product
