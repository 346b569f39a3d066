#include "store/derived/structure_rows.hpp"

#include <bit>
#include <limits>

#include "part21/links.hpp"
#include "stepdb/codes.hpp"
#include "store/errors.hpp"
#include "store/sources/envelopes.hpp"
#include "store/sql.hpp"
#include "structure/bill.hpp"
#include "structure/order.hpp"
#include "structure/paths.hpp"

namespace stepdb::store {
namespace {

using structure::Structure;

QueryValue count_value(std::uint64_t count) {
  return static_cast<std::int64_t>(count);
}

/// A count as an integer, any other amount as a real, and an unknown one as NULL.
QueryValue quantity_value(double quantity) {
  if (!std::isfinite(quantity)) return {};
  if (std::abs(quantity) > 0x1p53 || quantity != std::trunc(quantity)) return quantity;
  return static_cast<std::int64_t>(quantity);
}

class StructureWriter {
 public:
  StructureWriter(const Structure& structure, const StoredModel& model)
      : structure_(structure), model_(model) {}

  void add_parts(std::vector<DerivedRow>& rows) const {
    std::vector<QueryValue> as_root(structure_.parts.size());
    for (std::size_t i = 0; i < structure_.roots.size(); ++i) {
      as_root[structure_.roots[i]] = count_value(i);
    }
    for (const structure::Part& part : structure_.parts) {
      rows.push_back({id_of(part.instance), count_value(part.number), part.id, part.name,
                      part.version, as_root[rows.size()], count_value(part.body_count),
                      std::bit_cast<std::int64_t>(part.fingerprint)});
    }
  }

  void add_occurrences(std::vector<DerivedRow>& rows) const {
    const std::vector<std::size_t> ranks = structure::ranks_of(structure_);
    const std::vector<std::string> steps = structure::path_steps(structure_);
    for (const structure::Occurrence& each : structure_.occurrences) {
      DerivedRow row = {id_of(each.instance),
                        id_of_part(each.parent),
                        id_of_part(each.child),
                        count_value(each.parent),
                        count_value(each.child),
                        each.id,
                        each.name,
                        each.designator ? *each.designator : QueryValue(),
                        quantity_value(each.quantity),
                        steps[rows.size()],
                        count_value(closes_a_cycle(each, ranks) ? 1 : 0)};
      const space::Transform place = each.placement.value_or(space::Transform());
      for (const space::Vector& column : {place.origin, place.x, place.y, place.z}) {
        for (const double number : {column.x, column.y, column.z}) {
          row.push_back(each.placement && std::isfinite(number) ? number + 0.0 : QueryValue());
        }
      }
      rows.push_back(std::move(row));
    }
  }

  void add_bill(std::vector<DerivedRow>& rows) const {
    for (const structure::BillLine& line : bill_of(structure_)) {
      rows.push_back(
          {count_value(line.part), quantity_value(line.quantity), text_or_null(line.note)});
    }
  }

  void add_links(std::vector<DerivedRow>& rows) const {
    for (const structure::FileLink& link : structure_.links) {
      rows.push_back({id_of(link.instance), place_of(link.part), link.file,
                      text_or_null(link.location), text_or_null(link.anchor),
                      count_value(link.is_definition ? 1 : 0)});
    }
  }

  void add_problems(std::vector<DerivedRow>& rows) const {
    for (const structure::Problem& each : structure_.problems) {
      rows.push_back({id_of(each.instance), place_of(each.part), each.code, each.message});
    }
  }

 private:
  QueryValue id_of(part21::Index index) const { return store::id_of(index, model_); }
  QueryValue id_of_part(std::size_t part) const { return id_of(structure_.parts[part].instance); }
  static QueryValue place_of(std::optional<std::size_t> part) {
    return part ? count_value(*part) : QueryValue();
  }

  const Structure& structure_;
  const StoredModel& model_;
};

class StructureLoader {
 public:
  StructureLoader(Connection& repository, const StoredModel& model)
      : repository_(repository), model_(model) {}

  Structure load() {
    load_parts();
    load_occurrences();
    load_links();
    load_problems();
    structure_.anchors = part21::anchors_in(load_envelope(repository_, model_));
    put_in_order(structure_);
    return std::move(structure_);
  }

 private:
  using Row = SQLite::Statement;

  static std::string text(const Row& row, int column) { return row.getColumn(column).getString(); }
  static std::uint64_t count(const Row& row, int column) {
    return static_cast<std::uint64_t>(row.getColumn(column).getInt64());
  }

  part21::Index instance(const Row& row) const {
    return row.isColumnNull(0) ? part21::external : model_.index_of(row.getColumn(0).getInt64());
  }

  std::size_t part(const Row& row, int column) const {
    if (count(row, column) >= structure_.parts.size())
      throw damage("the stored structure of " + model_.label() + " names a part that it lacks");
    return count(row, column);
  }

  std::optional<std::size_t> part_or_none(const Row& row, int column) const {
    return row.isColumnNull(column) ? std::nullopt : std::optional(part(row, column));
  }

  void load_parts() {
    std::multimap<std::uint64_t, std::size_t> roots;
    Row row = select_derived(repository_, "step_part_row",
                             "_id, number, id, name, version, root, bodies, fingerprint", model_);
    while (row.executeStep()) {
      if (!row.isColumnNull(5)) roots.emplace(count(row, 5), structure_.parts.size());
      structure_.parts.push_back({.instance = instance(row),
                                  .number = count(row, 1),
                                  .id = text(row, 2),
                                  .name = text(row, 3),
                                  .version = text(row, 4),
                                  .body_count = count(row, 6),
                                  .fingerprint = count(row, 7)});
    }
    for (const auto& [place, root] : roots) structure_.roots.push_back(root);
  }

  void load_occurrences() {
    Row row = select_derived(repository_, "step_assembly_row",
                             "_id, parent_n, child_n, id, name, designator, quantity,"
                             " x, y, z, xx, xy, xz, yx, yy, yz, zx, zy, zz",
                             model_);
    const auto vector = [&](int first) {
      return space::Vector{row.getColumn(first).getDouble(), row.getColumn(first + 1).getDouble(),
                           row.getColumn(first + 2).getDouble()};
    };
    while (row.executeStep()) {
      structure::Occurrence each{instance(row), part(row, 1), part(row, 2), text(row, 3),
                                 text(row, 4)};
      if (!row.isColumnNull(5)) each.designator = text(row, 5);
      each.quantity = row.isColumnNull(6) ? std::numeric_limits<double>::quiet_NaN()
                                          : row.getColumn(6).getDouble();
      if (!row.isColumnNull(7)) each.placement = {vector(10), vector(13), vector(16), vector(7)};
      structure_.occurrences.push_back(std::move(each));
    }
  }

  void load_links() {
    Row row = select_derived(repository_, "step_external_file_row",
                             "_id, part_n, file, location, anchor, is_definition", model_);
    while (row.executeStep()) {
      structure_.links.push_back({instance(row), part_or_none(row, 1), text(row, 2), text(row, 3),
                                  text(row, 4), count(row, 5) != 0});
    }
  }

  void load_problems() {
    Row row =
        select_derived(repository_, "step_unresolved_row", "_id, part_n, code, message", model_);
    while (row.executeStep()) {
      // That one is about colours and properties, not the structure.
      if (text(row, 2) == codes::unresolved_owner) continue;
      structure_.problems.push_back(
          {text(row, 2), text(row, 3), instance(row), part_or_none(row, 1)});
    }
  }

  Connection& repository_;
  const StoredModel& model_;
  Structure structure_;
};

}  // namespace

void add_structure_rows(DerivedRows& rows, const Structure& structure, const StoredModel& model) {
  const StructureWriter writer(structure, model);
  writer.add_parts(rows["step_part_row"]);
  writer.add_occurrences(rows["step_assembly_row"]);
  writer.add_bill(rows["step_bom_row"]);
  writer.add_links(rows["step_external_file_row"]);
  writer.add_problems(rows["step_unresolved_row"]);
}

Structure load_structure(Connection& repository, const StoredModel& model) {
  if (!has_derived_tables(repository)) return load_outline(repository, model).structure;
  return StructureLoader(repository, model).load();
}

}  // namespace stepdb::store
