#pragma once

#include <string>
#include <vector>

namespace stepdb::testing {

struct RunResult {
  int exit_status = 0;  ///< 128 plus the signal, if one ended the program.
  std::string out;
  std::string err;
};

/// Runs a program found on PATH, without a shell, and waits for it.
RunResult run(const std::vector<std::string>& words, const std::string& standard_input = "");

/// Runs the stepdb that was built.
RunResult run_stepdb(std::vector<std::string> arguments, const std::string& standard_input = "");

/// The same, for a call that must succeed: returns its output, or throws with its errors.
std::string stepdb_output(const std::vector<std::string>& arguments);

/// What the stock sqlite3 shell prints for `sql`, without the last line end; throws if it fails.
std::string sqlite_output(const std::string& database, const std::string& sql);

bool is_installed(const std::string& program);

inline bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace stepdb::testing
