// NIST's test models, held against what NIST expects of them.

#include <fmt/format.h>

#include <set>

#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

std::string model_named(const TsvRow& row) {
  return fmt::format("(SELECT id FROM step_model WHERE name || '.stp' = '{}')", row.at("model"));
}

/// Counts the rows of the views that say what `row` of pmi.tsv does.
std::string query_for(const TsvRow& row) {
  const std::string& kind = row.at("kind");
  const bool is_datum = kind.starts_with("datum");
  std::string query = fmt::format("SELECT count(*) FROM step_{} WHERE _model = {}",
                                  is_datum ? "datum" : kind, model_named(row));
  const auto require = [&](std::string_view column, const std::string& text) {
    if (!text.empty()) query += fmt::format(" AND {} = '{}'", column, text);
  };
  require(is_datum ? "shape" : "type", row.at("type"));
  require("unit", row.at("unit"));
  if (kind != "dimension")
    query += fmt::format(" AND coalesce({}, '') = '{}'", is_datum ? "label" : "datums",
                         row.at("datums"));
  for (const char* column : {"value", "lower", "upper"}) {
    if (!row.at(column).empty())
      query += fmt::format(" AND abs({} - {}) < 1e-6", column, row.at(column));
  }
  return query;
}

TEST_CASE("The views have all the PMI that NIST expects, on its faces", "[pmi][shared]") {
  if (skipped_without_shared()) return;
  const bool is_published = GENERATE(false, true);
  const std::vector<TsvRow> rows = read_tsv(shared_path("verdicts/pmi.tsv"));
  const Scratch folder;
  const std::string database = folder.path("nist.db");
  std::set<std::string> files;
  for (const TsvRow& row : rows) files.insert(shared_path("models/" + row.at("model")));
  std::vector<std::string> words = {"import", database};
  words.insert(words.end(), files.begin(), files.end());
  if (is_published) words.insert(words.end(), {"--schema", shared_path("schemas/long")});
  stepdb_output(words);

  // Where NIST lists a thing twice, there must be two.
  std::map<std::string, int> wanted;
  for (const TsvRow& row : rows) ++wanted[query_for(row)];
  CHECK(rows.size() == 170);
  for (const auto& [query, count] : wanted) {
    CAPTURE(is_published, query);
    CHECK(std::stoi(sqlite_output(database, query)) >= count);
  }
  for (const TsvRow& row : read_tsv(shared_path("verdicts/pmi-faces.tsv"))) {
    CAPTURE(is_published, row.at("kind"), row.at("instance"));
    CHECK(sqlite_output(
              database,
              fmt::format("SELECT group_concat(_no, ' ') FROM (SELECT face._no"
                          " FROM step_instance own LEFT JOIN step_datum d ON d.feature = own._id"
                          " JOIN step_pmi_item i ON i.pmi = coalesce(d._id, own._id)"
                          " JOIN step_instance face ON face._id = i.item"
                          " WHERE own._model = {} AND own._no = {} ORDER BY 1)",
                          model_named(row), row.at("instance"))) == row.at("faces"));
  }
  for (const char* rows_and_keys :
       {"count(DISTINCT _id) FROM step_tolerance", "count(DISTINCT _id) FROM step_dimension",
        "count(DISTINCT _id) FROM step_datum", "count(DISTINCT _id) FROM step_saved_view",
        "count(DISTINCT pmi || ' ' || item) FROM step_pmi_item"})
    CHECK(sqlite_output(database, std::string("SELECT count(*) = ") + rows_and_keys) == "1");
}

}  // namespace
}  // namespace stepdb::testing
