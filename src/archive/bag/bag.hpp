#pragma once

#include <string>
#include <vector>

#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::archive {

/// The records of one model, which lie in `top_folder` or, for a part, in a folder of its own.
namespace bag_file {
constexpr const char* top_folder = "data/";
constexpr const char* model = "model.txt";
constexpr const char* short_names = "short-names.tsv";
constexpr const char* findings = "findings.tsv";
constexpr const char* measures = "measures.tsv";
constexpr const char* report_json = "validation-report.json";
constexpr const char* report_text = "validation-report.txt";
constexpr const char* waivers = "waivers.txt";
constexpr const char* parts = "parts.tsv";
constexpr const char* attachments = "attachments.tsv";
constexpr const char* seal = "seal.txt";
constexpr const char* log = "log.tsv";
/// With ".txt" the statement, and with ".p7s" its signature. They count from 1.
std::string signature(std::size_t number);
}  // namespace bag_file

/// Writes a model and the parts that its seal binds, with all that is needed to judge them, as a
/// BagIt bag. Refuses a damaged model. One that is not sealed is validated for the bag's report;
/// the repository is only read. `html_report` is a later stage's. Returns warnings on files that
/// the bag lacks.
std::vector<Diagnostic> write_bag(store::Connection& repository, const StoredModel& model,
                                  const std::string& folder,
                                  const std::function<std::string()>& html_report,
                                  const Progress& progress = {});

}  // namespace stepdb::archive
