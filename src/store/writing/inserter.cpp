#include "store/writing/inserter.hpp"

#include <fmt/format.h>

#include <map>

#include "base/text.hpp"
#include "store/sql.hpp"
#include "store/writing/row_feed.hpp"

namespace stepdb::store {
namespace {

/// Inserts into one table. SQLite searches the table for a key that it is given, but simply appends
/// a row whose key it chooses itself: the largest so far plus one. So such keys are left to it.
class TableInserter {
 public:
  TableInserter(SQLite::Database& database, const mapping::Table& table, std::string columns,
                RowFeed& feed)
      : database_(database), table_(table), columns_(std::move(columns)), feed_(feed) {
    if (!table.is_keyed_by_id) return;
    largest_key_ =
        select_integer(database, "SELECT max(_id) FROM " + sql_name(table.name)).value_or(0);
  }

  void insert(std::span<const mapping::SqlValue> values) {
    feed_.values = values;
    feed_.hides_successors = largest_key_ && values.front().integer() > *largest_key_;
    bool is_all_successors = false;
    if (feed_.hides_successors) {
      const std::int64_t last_key = values[values.size() - feed_.width()].integer();
      is_all_successors = last_key - *largest_key_ == std::int64_t(values.size() / feed_.width());
      largest_key_ = last_key;
    }
    std::optional<SQLite::Statement>& statement = is_all_successors ? without_keys_ : with_keys_;
    if (!statement) statement.emplace(database_, insert_sql(!is_all_successors));
    reset_with(*statement).exec();
  }

 private:
  std::string insert_sql(bool has_keys) const {
    std::vector<std::string> sources;
    for (std::size_t i = has_keys ? 0 : 1; i < feed_.width(); ++i)
      sources.push_back(fmt::format("c{}", i));
    // OR FAIL spares the statement a journal of its own: any error ends the whole transaction.
    return fmt::format("INSERT OR FAIL INTO {} ({}) SELECT {} FROM {}", sql_name(table_.name),
                       columns_.substr(has_keys ? 0 : columns_.find(',') + 1), join(sources, ", "),
                       feed_.name());
  }

  SQLite::Database& database_;
  const mapping::Table& table_;
  std::string columns_;
  RowFeed& feed_;
  std::optional<std::int64_t> largest_key_;  ///< Nothing where SQLite chooses no keys.
  std::optional<SQLite::Statement> with_keys_;
  std::optional<SQLite::Statement> without_keys_;
};

}  // namespace

class Inserter::State {
 public:
  explicit State(SQLite::Database& database) : database_(database), tables_(database) {}

  TableInserter& inserter_for(const mapping::Table& table) {
    if (const auto known = inserters_.find(&table); known != inserters_.end()) return known->second;
    tables_.provide(table);
    const std::size_t width = table.columns.size();
    RowFeed& feed = feeds_.try_emplace(width, database_, width).first->second;
    return inserters_.try_emplace(&table, database_, table, tables_.column_list(table), feed)
        .first->second;
  }

 private:
  SQLite::Database& database_;
  EntityTables tables_;
  std::map<std::size_t, RowFeed> feeds_;
  std::map<const mapping::Table*, TableInserter> inserters_;
};

Inserter::Inserter(SQLite::Database& database) : state_(std::make_unique<State>(database)) {}

Inserter::~Inserter() = default;

void Inserter::insert(const RowBatch& batch) {
  for (const TableRows& rows : batch.tables) {
    TableInserter& inserter = state_->inserter_for(*rows.table);
    if (!rows.values.empty()) inserter.insert(rows.values);
  }
}

}  // namespace stepdb::store
