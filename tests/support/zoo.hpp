#pragma once

#include <string>
#include <vector>

#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {

/// A scratch repository for models of tests/data/zoo.exp.
struct Zoo {
  Scratch scratch;
  std::string database = scratch.path("zoo.db");
  std::string schema = source_path("tests/data/zoo.exp");

  /// Writes a file of these records, and returns its path.
  std::string file(const std::string& name, const std::string& records) const {
    return scratch.write(name + ".stp", step_file(records, "ZOO"));
  }

  RunResult import(const std::string& name, const std::string& records) const {
    return run_stepdb({"import", database, file(name, records), "--schema", schema});
  }

  std::string sql(const std::string& statement) const { return sqlite_output(database, statement); }

  /// Runs a command on the repository.
  RunResult command(const std::string& name, std::vector<std::string> arguments = {}) const {
    arguments.insert(arguments.begin(), {name, database});
    return run_stepdb(arguments);
  }
};

}  // namespace stepdb::testing
