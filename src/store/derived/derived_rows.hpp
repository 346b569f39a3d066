#pragma once

#include <array>
#include <map>
#include <string_view>
#include <vector>

#include "stepdb/value.hpp"
#include "store/connection.hpp"
#include "structure/outline.hpp"

// What plain SQL would find too slowly, or not at all, is worked out at import and stored, so that
// any client can read it. It follows from the original alone, so verification holds it against
// that, and a repair makes it anew. Format 1 has none of it.

namespace SQLite {
class Statement;
}

namespace stepdb::store {

/// Each starts with the columns `_model` and `n`, which are its key; `n` counts from 0.
constexpr auto derived_tables = std::to_array<std::string_view>({
    "step_part_row",
    "step_assembly_row",
    "step_bom_row",
    "step_external_file_row",
    "step_unresolved_row",
    "step_colour_row",
    "step_property_row",
    "step_material_row",
    "step_tolerance_row",
    "step_dimension_row",
    "step_datum_row",
    "step_pmi_item_row",
    "step_saved_view_row",
});

bool is_derived_table(std::string_view table);
bool has_derived_tables(Connection& repository);

/// The values of a row, after its key. A real is finite.
using DerivedRow = std::vector<QueryValue>;
/// By table.
using DerivedRows = std::map<std::string_view, std::vector<DerivedRow>>;

/// NULL for the empty text.
QueryValue text_or_null(std::string_view text);
/// NULL for no number, or one that is not finite.
QueryValue real_or_null(std::optional<double> number);
/// NULL for what is no instance of the model.
QueryValue id_of(const mapping::Node& instance, const StoredModel& model);
QueryValue id_of(part21::Index index, const StoredModel& model);

DerivedRows derive_rows(const structure::Outline& outline, const StoredModel& model);

/// Finishes the outline of a model whose instances and envelope are stored.
structure::Outline finish_outline(Connection& repository, const StoredModel& model,
                                  structure::Outliner outliner);
/// The same from the tables alone, which takes about as long as an export.
structure::Outline load_outline(Connection& repository, const StoredModel& model);

/// These two work in the caller's transaction.
void write_derived_rows(Connection& repository, const StoredModel& model,
                        const structure::Outline& outline);
void delete_derived_rows(Connection& repository, const StoredModel& model);

/// A model's rows of one table, in order.
SQLite::Statement select_derived(Connection& repository, std::string_view table,
                                 std::string_view columns, const StoredModel& model);

/// The tables whose rows for a model are not those that its outline gives.
std::vector<std::string_view> differing_derived_tables(Connection& repository,
                                                       const StoredModel& model,
                                                       const structure::Outline& outline);

}  // namespace stepdb::store
