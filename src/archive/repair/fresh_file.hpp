#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "store/connection.hpp"

// Writing into a file whose SQLite structures are damaged could spread the damage. So whatever can
// be read is copied to a fresh file, that is repaired, and it then takes the old one's place.

namespace stepdb::archive {

class FreshFile {
 public:
  /// Keeps other programs from writing to the damaged file, as far as SQLite can still lock it.
  /// `bytes` is the file at `path`.
  FreshFile(const std::string& path, const Input& bytes);
  ~FreshFile();

  /// Has every row and definition that SQLite could read, the user's own too. It has no name yet.
  store::Connection& repository() { return *fresh_; }

  /// Gives it the repository's name. The damaged file is kept beside it; the warnings say where,
  /// and what else of it the fresh one lacks.
  void take_the_place(std::vector<Diagnostic>& warnings);

 private:
  struct Object;
  void copy_object(const Object& object);
  bool copy_rows(const std::string& table, bool is_ours);
  void copy_counters();

  std::string path_;
  std::unique_ptr<SQLite::Database> damaged_;
  std::unique_ptr<store::Connection> fresh_;
  std::vector<std::string> uncopied_;   ///< Unless the repair makes them anew.
  std::vector<std::string> cut_short_;  ///< The user's tables that lost rows.
  bool has_seen_all_ = false;
  bool lacks_its_end_;
  bool has_users_tables_ = false;
};

}  // namespace stepdb::archive
