#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/io/output_file.hpp"
#include "cli/output/rows.hpp"

// What the commands validate and check share.

namespace stepdb::cli {

/// `--severities`, which seal has too.
Parameter severities_option();
std::vector<SeverityRule> severities_of(const Arguments& arguments);

/// `first`, then the options that choose the rules and the form of the report.
std::vector<Parameter> with_validation_options(std::vector<Parameter> first);
ValidationOptions validation_options_of(const Arguments& arguments);

/// Prints reports as they come, in the format that the user chose.
class ReportWriter {
 public:
  /// `inputs` are the files that `--junit` must not overwrite.
  ReportWriter(const Arguments& arguments, std::vector<std::string> inputs, Console& console);

  void write(Report report);
  /// Must follow the last report. Says whether every model was valid, or passed `--fail-on`.
  Exit finish();

 private:
  void write_rows(const Report& report);

  Console& console_;
  std::optional<Format> format_;  ///< Nothing for JUnit XML.
  std::size_t examples_;
  std::optional<Severity> fail_on_;
  Severity listed_;  ///< What is slighter is only counted in the text.
  std::optional<RowWriter> rows_;
  std::optional<OutputFile> junit_file_;
  std::string junit_suites_;
  std::uint64_t report_count_ = 0;
  std::uint64_t valid_count_ = 0;
  std::uint64_t sound_count_ = 0;
  bool is_complete_ = true;
  bool has_failed_ = false;
};

}  // namespace stepdb::cli
