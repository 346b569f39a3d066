#pragma once

#include <string>

#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// The files of a model's bag whose names are fixed.
namespace bag_file {
constexpr const char* readme = "data/README.txt";
constexpr const char* model = "data/model.txt";
constexpr const char* short_names = "data/short-names.tsv";
constexpr const char* findings = "data/findings.tsv";
constexpr const char* measures = "data/measures.tsv";
constexpr const char* report_json = "data/validation-report.json";
constexpr const char* report_text = "data/validation-report.txt";
constexpr const char* waivers = "data/waivers.txt";
constexpr const char* seal = "data/seal.txt";
constexpr const char* log = "data/log.tsv";
}  // namespace bag_file

/// Writes a model, with all that is needed to judge it, as a BagIt bag. Refuses a damaged model.
/// One that is not sealed is validated for the bag's report; the repository is only read.
void write_bag(store::Connection& repository, const StoredModel& model, const std::string& folder,
               const Progress& progress = {});

}  // namespace stepdb::archive
