#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "base/io/input.hpp"

// Finds rows in a damaged SQLite file without SQLite, which reaches a row only by way of the file's
// header, sqlite_master and every page above the row's own. This looks at each page alone, by
// SQLite's documented file format.
//
// The price is that a page does not say which table it belongs to, or whether it is still in use.
// The caller tells rows by their shape, and trusts none without a hash. Tables WITHOUT ROWID are
// laid out as indexes, and are not seen.

namespace stepdb::archive {

/// One value of a row.
struct ScannedValue {
  enum class Class : std::uint8_t { null, integer, real, text, blob };
  Class storage = Class::null;
  std::int64_t integer = 0;
  double real = 0;
  std::string_view bytes;  ///< Of text or a BLOB.
};

struct ScannedRow {
  std::int64_t rowid = 0;
  std::vector<ScannedValue> values;  ///< An INTEGER PRIMARY KEY is null here.
};

struct RowScan {
  /// Sees only the values' storage classes, before a long row is put together.
  std::function<bool(const ScannedRow&)> wants;
  std::function<void(const ScannedRow&)> take;
};

/// The page sizes that a file might have, the likeliest first.
std::vector<std::size_t> possible_page_sizes(const Input& file);

/// Whether the file ends before the last of the pages that its header counts does.
bool lacks_its_end(const Input& file);

/// Rows on pages that the file lists as free come last.
void scan_pages(const Input& file, std::size_t page_size, const RowScan& scan);

}  // namespace stepdb::archive
