#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/io/input.hpp"
#include "stepdb/base/diagnostic.hpp"

// Reads BagIt 0.93 to 1.x (RFC 8493), whatever the payload and whichever tool wrote it. Paths are
// relative to the bag, and those of the payload start with "data/".

namespace stepdb::archive {

/// A bag that is complete, agrees with every manifest that it has, and has no path that leaves its
/// folder. Any other is refused.
class CheckedBag {
 public:
  explicit CheckedBag(std::string folder);

  bool has(const std::string& path) const;
  /// Only what a manifest lists can be opened.
  Input open(const std::string& path) const;
  std::string text(const std::string& path) const;

  Error fault(const std::string& message) const;

 private:
  /// Paths as they are spelt on disk.
  using Files = std::set<std::string>;

  void list_files();
  void read_declaration();
  Files check_manifest(const std::string& name) const;
  void check_fetch_list() const;
  void check_payload_size() const;

  std::optional<std::string> find(std::string_view path) const;
  std::string require(std::string_view path) const;
  std::string require_listed(std::string_view spelling) const;
  std::string full_path(const std::string& path) const;
  std::string tag_text(const std::string& name) const;

  std::string folder_;
  Files files_;
  Files links_;
  Files payload_;
  std::map<std::string, std::string> by_composed_name_;
  std::pair<std::uint64_t, std::uint64_t> version_;
  std::string tag_encoding_;
};

/// The lines of a text that are not empty, whichever way they end.
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace stepdb::archive
