#pragma once

#include <deque>
#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "mapping/encoder.hpp"
#include "mapping/population.hpp"
#include "mapping/record_reader.hpp"
#include "store/writing/reference_rows.hpp"
#include "store/writing/row_batch.hpp"
#include "store/writing/type_ids.hpp"

namespace stepdb::structure {
class Outliner;
}

namespace stepdb::store {

/// A surveyed file, and the schema to read it under.
struct Reading {
  Input input;
  part21::ReadOptions options;
  part21::Survey survey;
  std::shared_ptr<const express::Schema> schema;
};

/// Makes all the rows that stand for a model's instances, as it streams through the file: those of
/// step_instance_row, step_verbatim and the entities' tables, then those of step_ref_row. It never
/// touches the database. An import writes these rows; verification compares them.
class RowMapper {
 public:
  /// The arguments must outlive the mapper. `outliner` is given each instance.
  RowMapper(const Reading& reading, const StoredModel& model, TypeIds& type_ids,
            structure::Outliner* outliner = nullptr);

  /// Refills `batch`; false when there are no more rows.
  bool next(RowBatch& batch);

  /// A measure of the whole work, for progress.
  std::uint64_t steps() const;

  // These are complete once next() has returned false.
  const part21::Envelope& envelope() const { return reader_.envelope(); }
  std::uint64_t reference_count() const { return references_.size(); }
  std::uint64_t unknown_instances() const { return unknown_instances_; }
  /// The reader's findings, then the misfits: the first thousand of a rule, and a count of the
  /// rest.
  std::vector<Finding> findings() const;

 private:
  /// Where one attribute's column gets its value.
  struct ColumnPlan {
    std::optional<std::size_t> slot;
    bool has_type_column = false;
  };
  struct RowPlan {
    std::size_t table = 0;
    bool is_omitted_if_empty = false;
    std::vector<ColumnPlan> columns;
  };
  struct TypePlan {
    std::int64_t type_id = 0;
    std::vector<RowPlan> rows;
    std::vector<std::uint32_t> roles;  ///< By slot; 0 until a reference is met there.
  };

  TypePlan& plan_for(const mapping::InstanceType& type);
  std::vector<mapping::SqlValue>& rows_of(RowBatch& batch, std::size_t table);
  void map_record(const part21::Record& record, RowBatch& batch);
  void encode_values(const mapping::Instance& instance, RowBatch& batch);
  void require_room(std::size_t row_bytes, const mapping::Instance& instance) const;
  void collect_references(const mapping::Instance& instance, TypePlan& plan);
  void note_misfits(const mapping::Instance& instance);

  const Reading& reading_;
  const StoredModel& model_;
  TypeIds& type_ids_;
  structure::Outliner* outliner_;
  mapping::RecordReader reader_;
  mapping::TypeTable types_;
  mapping::Encoder encoder_;

  std::deque<mapping::Table> tables_;
  std::unordered_map<const express::Entity*, std::size_t> table_of_entity_;
  std::vector<TypePlan> plans_;                ///< By InstanceType::index.
  std::vector<mapping::StoredValue> encoded_;  ///< The current instance's, by slot.

  part21::Index index_ = 0;  ///< Of the current instance.
  bool has_read_all_ = false;
  ReferenceRows references_;
  std::uint64_t references_given_ = 0;
  std::uint64_t unknown_instances_ = 0;
  std::vector<Finding> misfits_;
  std::map<std::pair<std::string, FindingKind>, std::uint64_t> misfit_counts_;
};

}  // namespace stepdb::store
