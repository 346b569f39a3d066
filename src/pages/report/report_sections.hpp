#pragma once

#include <string>

#include "stepdb/validation.hpp"
#include "store/connection.hpp"
#include "structure/join.hpp"

// The HTML of each section of the report, without its heading; html::nothing() if it has nothing.

namespace stepdb::pages {

/// As much of the last validation's report as the repository keeps.
Report stored_report(store::Connection& repository, const StoredModel& model);
std::string verdict_banner(const StoredModel& model, const Report& report);
std::string findings_section(const StoredModel& model, const Report& report);
std::string header_section(store::Connection& repository, const StoredModel& model);
std::string seal_section(store::Connection& repository, const StoredModel& model);

std::string assembly_section(const structure::Assembly& assembly);
std::string parts_section(const structure::Assembly& assembly);
std::string entities_section(const mapping::Population& population);
/// From the canonical form of measures.
std::string measures_section(std::string_view measures);
std::string materials_section(store::Connection& repository, const StoredModel& model);
std::string colours_section(store::Connection& repository, const StoredModel& model);
std::string properties_section(store::Connection& repository, const StoredModel& model);
std::string pmi_section(store::Connection& repository, const StoredModel& model);

}  // namespace stepdb::pages
