#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "part21/envelope.hpp"
#include "part21/number_index.hpp"
#include "part21/record.hpp"
#include "stepdb/base/diagnostic.hpp"
#include "stepdb/base/finding.hpp"

// A file is read in two streaming passes. survey() skims it for what must be known in advance: the
// code page, the entities in use, and where each number is defined. A Reader then gives the
// records one at a time, with forward references already resolved. Both throw Error on a file
// that must be refused.

namespace stepdb::part21 {

struct ReadOptions {
  std::string encoding;  ///< An iconv name; empty to detect it.
  bool strict = false;   ///< Refuse whatever has a lapse.
  std::map<std::string, std::string, std::less<>> short_names;  ///< Short to long, in upper case.
  std::string encoding_option;                                  ///< As in FileOptions.
  /// If false, a header record with a print directive is left out, as it is from the models that
  /// the release of format 1 stored.
  bool knows_print_directives = true;
};

struct Survey {
  Header header;
  std::string encoding;  ///< The one that strings are decoded from.
  Index instance_count = 0;
  NumberIndex numbers;
  std::set<std::uint64_t> repeated_numbers;  ///< Those that are defined more than once.
  /// How many records or partials bear each upper-case name.
  std::map<std::string, std::uint64_t, std::less<>> entity_counts;
  /// How many values the first simple record of each name has, which tells editions apart.
  std::map<std::string, std::size_t, std::less<>> value_counts;
  /// The first entry for each schema that a DATA section names, in file order.
  std::vector<std::string> section_schemas;
  /// Why the file is not to be taken in, though it can be read: see admission.hpp.
  std::optional<Error> objection;
};

/// Reads a table of short names: on each line a long name and its short one, in either order.
decltype(ReadOptions::short_names) read_short_names(const std::string& path);

Survey survey(const Input& input, const ReadOptions& options);

class Reader {
 public:
  /// The arguments must outlive the reader.
  Reader(const Input& input, const Survey& survey, const ReadOptions& options);
  ~Reader();

  /// Reads the next instance, whose index is the number read before it; false at the end of the
  /// file. The values live in `arena`; the partials last until the next call.
  bool next(Record& record, Arena& arena);

  /// Complete once next() has returned false. Until then, its last section is the current one.
  const Envelope& envelope() const;
  /// The lapses met (kind `syntax`) and the header's faults (kind `header`). Of one sort, only
  /// the first thousand are listed, then one finding that counts the rest.
  std::vector<Finding> findings() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Reads back what write_value() wrote. Every reference comes out dangling unless `resolve`, given
/// its number, says otherwise.
Value parse_value(std::string_view text, Arena& arena,
                  const std::function<Index(std::uint64_t)>& resolve = {});

}  // namespace stepdb::part21
