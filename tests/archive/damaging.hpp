#pragma once

#include <map>
#include <string>
#include <vector>

#include "archive/repair/repair.hpp"
#include "archive/workshop.hpp"

namespace stepdb::testing {

/// What users see of all models: the same before damage and after its repair.
inline std::string visible_content(const std::string& path) {
  return sqlite_output(
      path,
      "SELECT * FROM step_model; SELECT * FROM gear; SELECT * FROM train;"
      "SELECT * FROM inspected_item; SELECT * FROM step_instance;"
      "SELECT * FROM step_ref ORDER BY 1, 2, 5; SELECT * FROM step_attribute;"
      "SELECT model, rule, instance, message, severity FROM step_finding ORDER BY model, id");
}

inline std::string damage_found(const Verification& verification) {
  std::string lines;
  for (const Damage& damage : verification.damages) lines += to_string(damage) + '\n';
  return lines;
}

inline std::string damage_in(const std::string& path) {
  return damage_found(archive::verify_file(path));
}

inline std::string damage_after_repair(const std::string& path) {
  return damage_found(archive::repair(path).after);
}

/// The offsets in a database file of every byte of every stored value, by table or index.
inline std::map<std::string, std::vector<std::size_t>> value_offsets(const std::string& path) {
  const std::string file = contents_of(path);
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(file.at(at)); };
  const auto take_varint = [&](std::size_t& at) {
    std::size_t value = 0;
    do value = value << 7 | (byte(at) & 127);
    while (byte(at++) > 127);
    return value;
  };
  std::map<std::string, std::vector<std::size_t>> offsets;
  const SQLite::Database database(path);
  SQLite::Statement pages(database,
                          "SELECT name, pgoffset, ncell, pagetype = 'overflow', payload FROM dbstat"
                          " WHERE pagetype <> 'internal' AND payload > 0");
  while (pages.executeStep()) {
    std::vector<std::size_t>& found = offsets[pages.getColumn(0).getString()];
    const std::size_t page = pages.getColumn(1).getInt();
    const auto add = [&](std::size_t begin, std::size_t end) {
      while (begin < end) found.push_back(begin++);
    };
    if (pages.getColumn(3).getInt() != 0) add(page + 4, page + 4 + pages.getColumn(4).getInt());
    const std::size_t header = page == 0 ? 100 : page;
    for (std::size_t cell = 0; cell < pages.getColumn(2).getUInt(); ++cell) {
      std::size_t at = page + byte(header + 8 + 2 * cell) * 256 + byte(header + 9 + 2 * cell);
      std::size_t size = take_varint(at);
      if (byte(header) == 13) take_varint(at);  // A table's row has its rowid here.
      if (size > 1000) size = 489;              // The least that stays when a record overflows.
      const std::size_t record = at;
      add(record + take_varint(at), record + size);
    }
  }
  // A record of nothing but 0, 1 and NULL is all header.
  std::erase_if(offsets, [](const auto& entry) { return entry.second.empty(); });
  return offsets;
}

}  // namespace stepdb::testing
