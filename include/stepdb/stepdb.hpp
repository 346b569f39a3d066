#pragma once

// The library's public interface. Every failure is thrown as stepdb::Error. Nothing here prints or
// ends the process.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/diagnostic.hpp"
#include "base/finding.hpp"

namespace stepdb {

struct ModelInfo {
  std::int64_t id = 0;
  std::string name;
  std::int64_t version = 0;
  std::string label;  ///< "name@version", which names this model in any call.
  std::string schema_name;
  std::string sha256;
  std::int64_t instances = 0;
  std::string status;  ///< "imported", "valid", "invalid" or "sealed".
};

struct ImportSettings {
  std::string name;    ///< If empty, the file's name without its extension.
  std::string schema;  ///< An EXPRESS file to force, or a folder to look in first.
};

/// NULL is std::monostate; a BLOB comes as hexadecimal text.
using QueryValue = std::variant<std::monostate, std::int64_t, double, std::string>;

struct QueryResult {
  std::vector<std::string> columns;
  std::vector<std::vector<QueryValue>> rows;
};

struct Validation {
  bool is_valid = false;  ///< Nothing is violated, and everything was evaluated.
  std::vector<Finding> findings;
};

struct BillOfMaterials {
  struct Line {
    std::string product_id;
    std::string name;
    std::string version;
    std::optional<double> quantity;  ///< Empty where the file gives no number.
  };

  std::vector<Line> lines;
  std::vector<Diagnostic> warnings;  ///< Such as files that the repository lacks.
};

/// A repository, by its path. As with the program, each call opens the file and holds no lock once
/// it returns. A `model` is a name, "name@2" or an id.
class Repository {
 public:
  explicit Repository(std::string path) : path_(std::move(path)) {}

  /// Creates the repository if need be. Bytes that it has already give the model that has them.
  ModelInfo import_file(const std::string& file, const ImportSettings& settings = {}) const;
  /// Writes Part 21, rebuilt from the tables.
  void export_file(const std::string& model, const std::string& file) const;

  std::vector<ModelInfo> models() const;
  /// Runs one statement, which may only read. Given a model, it sees no other.
  QueryResult query(const std::string& sql, const std::string& model = "") const;
  BillOfMaterials bill_of_materials(const std::string& model) const;

  /// Checks every rule, and stores the findings and the status.
  Validation validate(const std::string& model) const;

 private:
  std::string path_;
};

}  // namespace stepdb
