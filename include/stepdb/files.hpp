#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stepdb/monitor.hpp"
#include "stepdb/stored_model.hpp"
#include "stepdb/validation.hpp"

// Part 21 files: plain, gzip or zip. The path "-" is standard input.

namespace stepdb {

struct FileOptions {
  /// An EXPRESS file to force, or a folder to look in first. Otherwise the schema comes from the
  /// repository, the user's library or the built-in core.
  std::string schema;
  std::string encoding;     ///< Of bytes outside ASCII, as iconv names it; guessed if empty.
  std::string short_names;  ///< A file with a long and a short entity name on each line.
  bool is_strict = false;   ///< Refuses a file that bends the standard in any way.
  /// What the caller's user knows `encoding` as, for the findings that advise it. If empty, they
  /// say "the encoding option".
  std::string encoding_option;
};

/// What became of one file.
struct ImportResult {
  std::string file;
  std::optional<Error> refusal;  ///< If there is one, nothing was stored, and the rest is empty.
  StoredModel model;
  bool is_new = true;  ///< False if the repository had these bytes already.
  std::vector<Finding> findings;
};

struct CheckResult {
  std::optional<Error> refusal;
  /// That of a refused file has the cause as its one finding, so that no list of reports lacks it.
  Report report;
};

/// Validates files with no repository, and gives `each` their results one by one. A refused file
/// does not stop the others; a wrong option or a broken schema, which all would meet, is thrown.
void check_files(const std::vector<std::string>& files, const FileOptions& reading,
                 const ValidationOptions& options, const std::function<void(CheckResult)>& each,
                 const Monitor& monitor = {});

/// `paths`, with the models in and below a folder in the place of that folder, in path order. A
/// folder without any is a wrong call.
std::vector<std::string> find_model_files(const std::vector<std::string>& paths);

/// Whether a file's name says that it is a Part 21 file, packed or not.
bool has_model_extension(std::string_view file_name);

/// Every file that reading `files` may open, schemas included: those that no output should replace.
std::vector<std::string> files_read(std::vector<std::string> files, const FileOptions& reading);

}  // namespace stepdb
