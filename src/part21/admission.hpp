#pragma once

#include <cstddef>
#include <optional>

#include "part21/parsing/sections.hpp"
#include "stepdb/base/diagnostic.hpp"

// What keeps a new file out, although a Reader could read it. These are objections and not
// refusals, since a repository may hold such a file from an earlier version of stepdb, and must
// still be able to read that original again. SchemaFinder::choose() throws the objection: every
// new file comes that way, and no stored one does.

namespace stepdb::part21 {

/// The limits keep what one record takes, in memory and in a row of SQLite, near a gigabyte.
constexpr std::size_t longest_admitted_text = std::size_t{256} << 20;
constexpr std::size_t most_values_in_record = std::size_t{1} << 25;
/// Each different way to write a record costs up to the square of these two.
constexpr std::size_t most_attributes_in_record = 10'000;
constexpr std::size_t most_partials_in_record = 1'000;
/// In one record of the header, or after DATA. A survey parses these, so this one is a refusal.
constexpr std::size_t most_values_in_envelope_record = std::size_t{1} << 23;

/// Looks at each item of a file, and keeps the first objection.
class Admission {
 public:
  explicit Admission(Sections& sections) : sections_(sections) {}

  void add(const Item& item);
  /// After the last item.
  std::optional<Error> objection();

 private:
  void add_instance(const Statement& statement);
  void add_to_envelope(const Item& item);
  void object(const char* code, const char* at, const std::string& message);
  void limit_envelope(std::size_t more_bytes, const char* at);

  Sections& sections_;
  std::size_t envelope_bytes_ = 0;
  std::optional<Error> objection_;
};

}  // namespace stepdb::part21
