#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "part21/record.hpp"

// Each DATA section may name a schema of its own: DATA('name',('SCHEMA')). Two such schemas can
// mean different things by one name, so while a model is in stepdb that name is qualified by its
// section's schema, as in SCHEMA__NAME. The Writer takes the qualifier off again.

namespace stepdb::part21 {

/// The entry that a DataSection's parameters have for its schema, decoded; or "".
std::string section_schema_entry(std::string_view parameters);

/// The schema's name in such an entry, in upper case and without an object identifier.
std::string schema_name_in(std::string_view entry);

/// Gives records other names for their entities and typed values.
class Renamer {
 public:
  /// Returns its argument, or text that lives as long as the renamed record.
  using NewName = std::function<std::string_view(std::string_view)>;

  /// New values live in `arena`; the partials last until the next call.
  void rename(Record& record, const NewName& new_name, Arena& arena);

 private:
  std::vector<Partial> partials_;
};

}  // namespace stepdb::part21
