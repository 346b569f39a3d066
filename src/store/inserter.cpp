#include "store/inserter.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <map>

#include "store/sql.hpp"

namespace stepdb::store {
namespace {

using mapping::SqlValue;

/// What a virtual table of one width shows at the moment.
struct Feed {
  std::size_t width = 0;
  std::span<const SqlValue> values;
};

struct FeedTable : sqlite3_vtab {
  const Feed* feed = nullptr;
};

struct FeedCursor : sqlite3_vtab_cursor {
  const SqlValue* row = nullptr;
  const SqlValue* end = nullptr;
  std::size_t width = 0;
};

FeedCursor& self(sqlite3_vtab_cursor* cursor) {
  return *static_cast<FeedCursor*>(cursor);
}

int connect(sqlite3* database, void* feed, int, const char* const*, sqlite3_vtab** table, char**) {
  auto made = std::make_unique<FeedTable>();
  made->feed = static_cast<const Feed*>(feed);
  std::string columns = "c0";
  for (std::size_t i = 1; i < made->feed->width; ++i) columns += fmt::format(", c{}", i);
  const int status = sqlite3_declare_vtab(database, ("CREATE TABLE x(" + columns + ")").c_str());
  if (status == SQLITE_OK) *table = made.release();
  return status;
}

int column(sqlite3_vtab_cursor* cursor, sqlite3_context* result, int index) {
  const SqlValue& value = self(cursor).row[index];
  if (value.is(SqlValue::Kind::integer)) {
    sqlite3_result_int64(result, value.integer());
  } else if (value.is(SqlValue::Kind::text)) {
    sqlite3_result_text64(result, value.text().data(), value.text().size(), SQLITE_STATIC,
                          SQLITE_UTF8);
  } else if (value.is(SqlValue::Kind::real)) {
    sqlite3_result_double(result, value.real());
  }
  return SQLITE_OK;
}

constexpr sqlite3_module feed_module = {
    .xConnect = connect,
    .xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; },
    .xDisconnect =
        [](sqlite3_vtab* table) {
          delete static_cast<FeedTable*>(table);
          return SQLITE_OK;
        },
    .xOpen =
        [](sqlite3_vtab*, sqlite3_vtab_cursor** cursor) {
          *cursor = new (std::nothrow) FeedCursor();
          return *cursor == nullptr ? SQLITE_NOMEM : SQLITE_OK;
        },
    .xClose =
        [](sqlite3_vtab_cursor* cursor) {
          delete &self(cursor);
          return SQLITE_OK;
        },
    .xFilter =
        [](sqlite3_vtab_cursor* cursor, int, const char*, int, sqlite3_value**) {
          const Feed& feed = *static_cast<FeedTable*>(cursor->pVtab)->feed;
          self(cursor).row = feed.values.data();
          self(cursor).end = feed.values.data() + feed.values.size();
          self(cursor).width = feed.width;
          return SQLITE_OK;
        },
    .xNext =
        [](sqlite3_vtab_cursor* cursor) {
          self(cursor).row += self(cursor).width;
          return SQLITE_OK;
        },
    .xEof =
        [](sqlite3_vtab_cursor* cursor) { return self(cursor).row == self(cursor).end ? 1 : 0; },
    .xColumn = column,
};

std::string feed_name(std::size_t width) {
  return fmt::format("step_feed__{}", width);
}

}  // namespace

class Inserter::State {
 public:
  explicit State(SQLite::Database& database) : database_(database), tables_(database) {}

  ~State() {
    statements_.clear();
    for (const auto& [width, feed] : feeds_) {
      sqlite3_create_module(database_.getHandle(), feed.name.c_str(), nullptr, nullptr);
    }
  }

  void insert(const TableRows& rows) {
    const mapping::Table& table = *rows.table;
    NamedFeed& feed = feed_for(table.columns.size());
    auto statement = statements_.find(&table);
    if (statement == statements_.end()) {
      tables_.provide(table);
      // OR FAIL spares the statement a journal of its own: any error ends the whole transaction.
      const std::string sql =
          fmt::format("INSERT OR FAIL INTO {} ({}) SELECT * FROM {}", sql_name(table.name),
                      tables_.column_list(table), feed.name);
      statement = statements_.try_emplace(&table, database_, sql).first;
    }
    if (rows.values.empty()) return;
    feed.values = rows.values;
    reset_with(statement->second).exec();
  }

 private:
  struct NamedFeed : Feed {
    std::string name;
  };

  NamedFeed& feed_for(std::size_t width) {
    const auto [entry, is_new] = feeds_.try_emplace(width);
    NamedFeed& feed = entry->second;
    if (is_new) {
      feed.width = width;
      feed.name = feed_name(width);
      database_.check(sqlite3_create_module(database_.getHandle(), feed.name.c_str(), &feed_module,
                                            static_cast<Feed*>(&feed)));
    }
    return feed;
  }

  SQLite::Database& database_;
  Tables tables_;
  std::map<std::size_t, NamedFeed> feeds_;
  std::map<const mapping::Table*, SQLite::Statement> statements_;
};

Inserter::Inserter(SQLite::Database& database) : state_(std::make_unique<State>(database)) {}

Inserter::~Inserter() = default;

void Inserter::insert(const RowBatch& batch) {
  for (const TableRows& rows : batch.tables) state_->insert(rows);
}

}  // namespace stepdb::store
