#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "stepdb/model.hpp"

namespace stepdb {

namespace api {
class ConnectionPool;
}

/// The answer to a query, row by row, for one thread at a time. Until its last row is taken or it
/// is destroyed, it keeps writers waiting.
class Rows {
 public:
  Rows(Rows&&) noexcept;
  Rows& operator=(Rows&&) noexcept;
  ~Rows();

  const std::vector<std::string>& columns() const { return columns_; }
  /// Puts the next row in `row`; false after the last.
  bool next(std::vector<QueryValue>& row);

 private:
  friend class Repository;
  struct State;
  explicit Rows(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
  std::vector<std::string> columns_;
};

// What the short calls at the end of Repository take and give.

struct ModelInfo {
  std::int64_t id = 0;
  std::string name;
  std::int64_t version = 0;
  std::string label;  ///< "name@version", which names this model in any call.
  std::string schema_name;
  std::string sha256;
  std::int64_t instances = 0;
  std::string status;  ///< The name of a Status.
};

struct ImportSettings {
  std::string name;    ///< If empty, the file's name without its extension.
  std::string schema;  ///< As in FileOptions.
};

struct QueryResult {
  std::vector<std::string> columns;
  std::vector<std::vector<QueryValue>> rows;
};

struct Validation {
  bool is_valid = false;  ///< Nothing is violated, and everything was evaluated.
  std::vector<Finding> findings;
};

/// A handle on the repository at a path. A `model` below is a name, "name@2" or an id.
///
/// The file is opened at the first call and then stays open, but no lock is held between calls, so
/// other programs can write. Each call sees one state of the file, and each change is made whole or
/// not at all.
///
/// Any number of threads may use one handle and its copies at once: each call has a connection of
/// its own, and writers take turns as programs do. So a function that a call is given may read, but
/// must not write, since it would wait for that call.
class Repository {
 public:
  explicit Repository(std::string path);
  // With no move, a handle is never empty.
  Repository(const Repository&) = default;
  Repository& operator=(const Repository&) = default;
  ~Repository() = default;

  const std::string& path() const;

  /// Throws, with a suggestion, if there is no such model.
  Model model(const std::string& model) const;
  /// Oldest first.
  std::vector<Model> all_models() const;

  /// Stores files, and gives `each` their results one by one. Creates the repository if need be. A
  /// refused file does not stop the others, but a fault of the repository does. `name` is the
  /// models' name; if it is empty, each has its file's. A zip file with several models is stored
  /// whole or not at all, and gives a result for each.
  void import_files(const std::vector<std::string>& files, const FileOptions& reading,
                    const std::string& name, const std::function<void(const ImportResult&)>& each,
                    const Monitor& monitor = {}) const;

  /// Writes a model's imported bytes, and then throws if they do not have their hash. It finds them
  /// even in a file that SQLite can no longer open, and says so through `monitor`.
  void write_original(const std::string& model, const ByteSink& sink,
                      const Monitor& monitor = {}) const;

  /// Runs one statement, which may only read. Given a model, it sees no other.
  Rows select(const std::string& sql, const std::string& model = "",
              const Monitor& monitor = {}) const;

  /// The assemblies of all models that hold a part, which is given by its number or its name.
  /// Throws, with a suggestion, if there is no such part.
  WhereUsed where_used(const std::string& part) const;

  /// All that was done, or what was done to one model, which may have been removed since.
  Log log(const std::string& model = "") const;

  /// Checks the file, the log, and all models or one. It only reads.
  Verification verify(const std::string& model = "", const Monitor& monitor = {}) const;
  /// The same, and says who signed each seal.
  Verification verify_signed(const Trust& trust, const std::string& model = "",
                             const Monitor& monitor = {}) const;
  /// Verifies, rebuilds what follows from intact originals, schemas and the log, and verifies
  /// again.
  RepairResult repair(const RepairOptions& options = {}, const Monitor& monitor = {}) const;
  /// Copies the repository to a new file, and returns what verifying that copy finds.
  Verification backup(const std::string& copy, const Monitor& monitor = {}) const;
  /// Checks a bag and brings its models in, seals included. Creates the repository if need be.
  RestoreResult restore(const std::string& bag, const Monitor& monitor = {}) const;
  /// Brings the file to this library's format, as any call that writes does; or creates it.
  Migration migrate(const Monitor& monitor = {}) const;

  // The commonest jobs, each in one short call.

  /// Bytes that the repository has already give the model that has them.
  ModelInfo import_file(const std::string& file, const ImportSettings& settings = {}) const;
  void export_file(const std::string& model, const std::string& file) const;
  std::vector<ModelInfo> models() const;
  QueryResult query(const std::string& sql, const std::string& model = "") const;
  BillOfMaterials bill_of_materials(const std::string& model) const;
  Validation validate(const std::string& model) const;

 private:
  std::shared_ptr<api::ConnectionPool> pool_;
};

}  // namespace stepdb
