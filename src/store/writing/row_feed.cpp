#include "store/writing/row_feed.hpp"

#include <SQLiteCpp/Database.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include <memory>

namespace stepdb::store {
namespace {

using mapping::SqlValue;

struct FeedTable : sqlite3_vtab {
  const RowFeed* feed = nullptr;
};

struct FeedCursor : sqlite3_vtab_cursor {
  const SqlValue* row = nullptr;
  const SqlValue* end = nullptr;
  std::size_t width = 0;
  bool hides_successors = false;
  bool is_key_hidden = false;
};

FeedCursor& self(sqlite3_vtab_cursor* cursor) {
  return *static_cast<FeedCursor*>(cursor);
}

int connect(sqlite3* database, void* feed, int, const char* const*, sqlite3_vtab** table, char**) {
  auto made = std::make_unique<FeedTable>();
  made->feed = static_cast<const RowFeed*>(feed);
  std::string columns = "c0";
  for (std::size_t i = 1; i < made->feed->width(); ++i) columns += fmt::format(", c{}", i);
  const int status = sqlite3_declare_vtab(database, ("CREATE TABLE x(" + columns + ")").c_str());
  if (status == SQLITE_OK) *table = made.release();
  return status;
}

int column(sqlite3_vtab_cursor* cursor, sqlite3_context* result, int index) {
  if (index == 0 && self(cursor).is_key_hidden) return SQLITE_OK;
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
          const RowFeed& feed = *static_cast<FeedTable*>(cursor->pVtab)->feed;
          self(cursor).row = feed.values.data();
          self(cursor).end = feed.values.data() + feed.values.size();
          self(cursor).width = feed.width();
          self(cursor).hides_successors = feed.hides_successors;
          self(cursor).is_key_hidden = false;
          return SQLITE_OK;
        },
    .xNext =
        [](sqlite3_vtab_cursor* cursor) {
          FeedCursor& at = self(cursor);
          const SqlValue* previous = at.row;
          at.row += at.width;
          at.is_key_hidden = at.hides_successors && at.row != at.end &&
                             at.row->integer() == previous->integer() + 1;
          return SQLITE_OK;
        },
    .xEof =
        [](sqlite3_vtab_cursor* cursor) { return self(cursor).row == self(cursor).end ? 1 : 0; },
    .xColumn = column,
};

}  // namespace

RowFeed::RowFeed(SQLite::Database& database, std::size_t width)
    : database_(database), width_(width), name_(fmt::format("step_feed__{}", width)) {
  database_.check(sqlite3_create_module(database_.getHandle(), name_.c_str(), &feed_module, this));
}

RowFeed::~RowFeed() {
  sqlite3_create_module(database_.getHandle(), name_.c_str(), nullptr, nullptr);
}

}  // namespace stepdb::store
