#pragma once

#include <functional>
#include <string>
#include <vector>

#include "structure/structure.hpp"

// An exporter that splits an assembly over files leaves a stub for each component: a part with no
// contents, and the name of a file. A join points each use of a stub at the part that it stands
// for.

namespace stepdb::structure {

/// A model that can be joined.
struct Source {
  std::int64_t key = 0;  ///< The caller's own. Equal keys mean one model.
  std::string label;     ///< What messages call it.
  std::string folder;    ///< Where its file lay, as an absolute path; "" if that is not known.
};

struct Sources {
  /// The models that may be the file which one refers to, the newest first. The join chooses among
  /// them by folder and by part number.
  std::function<std::vector<Source>(const Source& referrer, const FileLink&)> candidates;
  /// Called once for a model, at most.
  std::function<Structure(const Source&)> read;
  /// What a message says of a file that has no model.
  std::string absence = "is not in the repository";
  /// May be empty. If a seal has settled the referrer's links, gives the one model that this link
  /// leads to for the stub with that number, or none; `candidates` is then not asked.
  std::function<std::optional<std::vector<Source>>(const Source& referrer, const FileLink&,
                                                   std::uint64_t stub)>
      bound;
};

/// A link for which a join looked for a model.
struct FollowedLink {
  std::int64_t referrer = 0;  ///< A Source::key, as `target` is.
  std::size_t stub = 0;
  std::string path;
  std::optional<std::int64_t> target;  ///< Nothing if the file is missing.
};

/// The parts of a model and of all the models that it refers to, as one graph. The first model's
/// parts and occurrences keep their places. Each problem's message starts with a model's label.
struct Assembly : Structure {
  std::vector<Source> sources;          ///< By Part::model.
  std::vector<std::size_t> stands_for;  ///< By part: itself, unless it is a stub that was found.
  std::vector<FollowedLink> followed;

  enum class Concern : std::uint8_t { parts, placements };
  /// The problems of what the roots lead to, a note if there is no part, and last an error for a
  /// cycle. For a list of parts, those of placements are left out.
  std::vector<Diagnostic> diagnostics(Concern concern) const;
  /// Throws if an assembly contains itself.
  void require_no_cycle() const;
};

Assembly join(const Source& top, const Sources& sources);

/// The last step of a link's path, and all before it, with '/' for any system's separator.
std::string file_name_of(const FileLink& link);
std::string folder_of(const FileLink& link);
/// Both together.
std::string path_of(const FileLink& link);

}  // namespace stepdb::structure
