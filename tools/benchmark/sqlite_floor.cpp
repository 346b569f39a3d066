// The benchmark's floor: the least time that SQLite needs to write a repository.
//
// Every row of a finished repository is read into memory, untimed. The clock then runs while a new
// file gets the same page size, tables, rows and indexes in one durable transaction. It gets no
// views or triggers. The rows go in by key order, in either of the two fastest ways known: many to
// an INSERT, or selected from a virtual table. Prints the seconds and the number of rows.

#include <SQLiteCpp/SQLiteCpp.h>
#include <sqlite3.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

namespace {

struct Cell {
  int type = SQLITE_NULL;
  int size = 0;
  union {
    std::int64_t integer = 0;
    double real;
    std::size_t offset;  ///< Into Table::bytes.
  };
};

struct Table {
  std::string quoted_name;
  std::size_t width = 0;
  std::vector<Cell> cells;
  std::string bytes;

  std::size_t row_count() const { return cells.size() / width; }
};

struct Contents {
  int page_size = 0;
  std::string tables_sql;
  std::string indexes_sql;
  std::vector<Table> tables;
};

Table read_table(SQLite::Database& database, const std::string& name) {
  Table table{'"' + name + '"'};
  SQLite::Statement rows(database, "SELECT * FROM " + table.quoted_name + " NOT INDEXED");
  table.width = rows.getColumnCount();
  while (rows.executeStep()) {
    for (int i = 0; i < rows.getColumnCount(); ++i) {
      const SQLite::Column column = rows.getColumn(i);
      Cell& cell = table.cells.emplace_back();
      cell.type = column.getType();
      if (column.isInteger()) {
        cell.integer = column.getInt64();
      } else if (column.isFloat()) {
        cell.real = column.getDouble();
      } else if (!column.isNull()) {
        cell.offset = table.bytes.size();
        table.bytes += column.getString();
        cell.size = column.getBytes();
      }
    }
  }
  return table;
}

Contents read_contents(const std::string& path) {
  SQLite::Database database(path);
  Contents contents{database.execAndGet("PRAGMA page_size").getInt()};
  SQLite::Statement objects(
      database,
      "SELECT type = 'table', name, sql FROM sqlite_master "
      "WHERE type IN ('table', 'index') AND name NOT GLOB 'sqlite_*' ORDER BY rowid");
  while (objects.executeStep()) {
    const bool is_table = objects.getColumn(0).getInt() != 0;
    (is_table ? contents.tables_sql : contents.indexes_sql) +=
        objects.getColumn(2).getString() + ';';
    if (is_table) contents.tables.push_back(read_table(database, objects.getColumn(1)));
  }
  return contents;
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string list = text;
  for (std::size_t i = 1; i < count; ++i) list.append(1, ',').append(text);
  return list;
}

void bind(sqlite3_stmt* statement, int index, const Table& table, const Cell& cell) {
  switch (cell.type) {
    case SQLITE_INTEGER:
      sqlite3_bind_int64(statement, index, cell.integer);
      break;
    case SQLITE_FLOAT:
      sqlite3_bind_double(statement, index, cell.real);
      break;
    case SQLITE_TEXT:
      sqlite3_bind_text(statement, index, &table.bytes[cell.offset], cell.size, SQLITE_STATIC);
      break;
    case SQLITE_BLOB:
      sqlite3_bind_blob(statement, index, &table.bytes[cell.offset], cell.size, SQLITE_STATIC);
      break;
    default:
      sqlite3_bind_null(statement, index);
  }
}

/// OR FAIL spares SQLite the journal that would let it undo one statement.
void insert_in_batches(SQLite::Database& database, const Table& table) {
  const Cell* cell = table.cells.data();
  for (std::size_t left = table.row_count(); left > 0;) {
    const std::size_t rows = std::min<std::size_t>(left, 128);
    const std::string sql = "INSERT OR FAIL INTO " + table.quoted_name + " VALUES " +
                            repeated('(' + repeated("?", table.width) + ')', rows);
    sqlite3_stmt* insert = nullptr;
    database.check(sqlite3_prepare_v2(database.getHandle(), sql.c_str(), -1, &insert, nullptr));
    for (const int count = static_cast<int>(rows * table.width); left >= rows; left -= rows) {
      for (int index = 1; index <= count; ++index) bind(insert, index, table, *cell++);
      sqlite3_step(insert);
      database.check(sqlite3_reset(insert));
    }
    sqlite3_finalize(insert);
  }
}

struct Feed : sqlite3_vtab {
  const Table* table = nullptr;
};

struct Cursor : sqlite3_vtab_cursor {
  const Table* table = nullptr;
  std::size_t first_cell = 0;
};

Cursor& cursor_of(sqlite3_vtab_cursor* cursor) {
  return *static_cast<Cursor*>(cursor);
}

int give_column(sqlite3_vtab_cursor* cursor, sqlite3_context* context, int column) {
  const Table& table = *cursor_of(cursor).table;
  const Cell& cell = table.cells[cursor_of(cursor).first_cell + column];
  if (cell.type == SQLITE_INTEGER) {
    sqlite3_result_int64(context, cell.integer);
  } else if (cell.type == SQLITE_FLOAT) {
    sqlite3_result_double(context, cell.real);
  } else if (cell.type == SQLITE_TEXT) {
    sqlite3_result_text(context, &table.bytes[cell.offset], cell.size, SQLITE_STATIC);
  } else if (cell.type == SQLITE_BLOB) {
    sqlite3_result_blob(context, &table.bytes[cell.offset], cell.size, SQLITE_STATIC);
  }
  return SQLITE_OK;
}

/// A virtual table that can do nothing but give a Table's rows, once and in order.
sqlite3_module feed_module() {
  sqlite3_module module{};
  module.xConnect = [](sqlite3* database, void* data, int, const char* const*, sqlite3_vtab** feed,
                       char**) {
    const auto* table = static_cast<const Table*>(data);
    std::string sql = "CREATE TABLE x(c0";
    for (std::size_t i = 1; i < table->width; ++i) sql += ", c" + std::to_string(i);
    *feed = new Feed{{}, table};
    return sqlite3_declare_vtab(database, (sql + ')').c_str());
  };
  module.xDisconnect = [](sqlite3_vtab* feed) {
    delete static_cast<Feed*>(feed);
    return SQLITE_OK;
  };
  module.xOpen = [](sqlite3_vtab* feed, sqlite3_vtab_cursor** cursor) {
    *cursor = new Cursor{{}, static_cast<Feed*>(feed)->table};
    return SQLITE_OK;
  };
  module.xClose = [](sqlite3_vtab_cursor* cursor) {
    delete &cursor_of(cursor);
    return SQLITE_OK;
  };
  module.xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; };
  module.xFilter = [](sqlite3_vtab_cursor*, int, const char*, int, sqlite3_value**) {
    return SQLITE_OK;
  };
  module.xNext = [](sqlite3_vtab_cursor* cursor) {
    cursor_of(cursor).first_cell += cursor_of(cursor).table->width;
    return SQLITE_OK;
  };
  module.xEof = [](sqlite3_vtab_cursor* cursor) -> int {
    return cursor_of(cursor).first_cell == cursor_of(cursor).table->cells.size();
  };
  module.xColumn = give_column;
  return module;
}

void insert_from_virtual_table(SQLite::Database& database, const Table& table) {
  static const sqlite3_module module = feed_module();
  database.check(
      sqlite3_create_module(database.getHandle(), "feed", &module, const_cast<Table*>(&table)));
  database.exec("INSERT OR FAIL INTO " + table.quoted_name + " SELECT * FROM feed");
}

std::size_t write(const Contents& contents, const std::string& path, bool in_batches) {
  SQLite::Database database(path, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  database.exec("PRAGMA page_size = " + std::to_string(contents.page_size));
  database.exec("PRAGMA synchronous = FULL; PRAGMA cache_size = -16384");
  SQLite::Transaction transaction(database);
  database.exec(contents.tables_sql);
  for (const Table& table : contents.tables) {
    if (table.cells.empty()) continue;
    (in_batches ? insert_in_batches : insert_from_virtual_table)(database, table);
  }
  const auto rows = static_cast<std::size_t>(database.getTotalChanges());
  database.exec(contents.indexes_sql);
  transaction.commit();
  return rows;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != 3 || (words[0] != "batches" && words[0] != "virtual-table")) {
    std::cerr << "usage: sqlite-floor batches|virtual-table REPOSITORY NEW_FILE\n";
    return 2;
  }
  sqlite3_config(SQLITE_CONFIG_SINGLETHREAD);
  sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
  const Contents contents = read_contents(words[1]);

  const auto start = std::chrono::steady_clock::now();
  const std::size_t rows = write(contents, words[2], words[0] == "batches");
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << seconds.count() << ' ' << rows << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "sqlite-floor: " << error.what() << '\n';
  return 1;
}
