#pragma once

#include <string>

#include "product/assembly.hpp"
#include "store/repository.hpp"

// The HTML of each section of the report, without its heading.

namespace stepdb::product {

std::string header_section(store::Repository& repository, const store::Model& model);
std::string seal_section(store::Repository& repository, const store::Model& model);
std::string findings_section(store::Repository& repository, const store::Model& model);

std::string assembly_section(const Assembly& assembly);
std::string parts_section(const Assembly& assembly);
std::string properties_section(store::Repository& repository, const store::Model& model);
std::string entities_section(store::Repository& repository, const store::Model& model);

}  // namespace stepdb::product
