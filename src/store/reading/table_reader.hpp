#pragma once

#include <functional>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "mapping/decoder.hpp"
#include "mapping/population.hpp"
#include "store/connection.hpp"
#include "store/cursor.hpp"
#include "store/entity_tables.hpp"

namespace stepdb::store {

/// Rebuilds runs of a model's instances from the tables: the inverse of RowMapper. Rows that no
/// import can have written are refused as damage.
class TableReader {
 public:
  /// How indexes and the file's numbers are found from each other.
  struct Numbering {
    std::function<std::uint64_t(part21::Index)> number_of;
    std::function<part21::Index(std::uint64_t)> index_of;  ///< May be empty.
  };

  /// `types` must outlive the reader, and gains the model's types as they are met.
  TableReader(Connection& repository, StoredModel model, mapping::TypeTable& types,
              Numbering numbering);

  /// Sets the number, line and type of the instances from `first` on.
  void identify(part21::Index first, std::span<mapping::Instance> instances);

  /// Gives identified instances their values, which live in `arena`.
  void read_values(part21::Index first, std::span<mapping::Instance> instances, Arena& arena);

 private:
  /// The values of a run of instances, while they are being filled in.
  struct Run {
    Id first_id = 0;
    std::span<mapping::Instance> instances;
    std::span<part21::Value> values;
    std::vector<bool> is_verbatim;  ///< By place in `values`.
    Arena& arena;

    Id last_id() const { return first_id + std::ssize(instances) - 1; }
    const mapping::Instance& instance(Id id) const { return instances[id - first_id]; }
    std::size_t place(Id id, std::size_t slot) const {
      return instance(id).first_value - values.data() + slot;
    }
  };

  const mapping::InstanceType& type_with_id(std::int64_t id);
  void read_verbatim(Run& run);
  void read_table(const express::Entity& entity, std::size_t row_count, Run& run);
  static void fill_omitted_rows(const express::Entity& entity, const std::vector<bool>& has_row,
                                Run& run);
  Error damage_at(const mapping::Instance& instance, const std::string& what) const;

  SQLite::Database& database_;
  StoredModel model_;
  mapping::TypeTable& types_;
  Numbering numbering_;
  mapping::Decoder decoder_;
  EntityTables tables_;
  Cursor identities_;
  Cursor verbatim_;
  std::unordered_map<std::int64_t, const mapping::InstanceType*> type_by_id_;
  std::map<const express::Entity*, Cursor> cursors_;
};

}  // namespace stepdb::store
