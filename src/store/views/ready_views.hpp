#pragma once

#include <map>
#include <string>
#include <vector>

// The ready-made views of schema_sql/views/. A file says what it reads in comments of the form
// `-- needs: entity(column, column)`, so that its views work under schemas that lack some of that.

namespace stepdb::store {

struct ReadyViews {
  /// Each view's statement, without its semicolon, by the view's name.
  std::map<std::string, std::string> statements;
  /// The columns that they read, by entity.
  std::map<std::string, std::vector<std::string>> needs;
};

/// Those that a repository of this format has.
ReadyViews ready_views(int format);

}  // namespace stepdb::store
