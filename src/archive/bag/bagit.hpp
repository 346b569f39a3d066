#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/diagnostic.hpp"
#include "base/io/input.hpp"

// BagIt 1.0 (RFC 8493) with SHA-512 manifests, whatever the payload. Paths are relative to the bag,
// and those of the payload start with "data/".

namespace stepdb::archive {

/// A name that any file system takes as one file's, and that needs no escape in a manifest.
std::string portable_name(std::string_view name);

/// Writes a bag into a new or empty folder. Unless it is finished, what it wrote is removed again.
class BagWriter {
 public:
  explicit BagWriter(std::string folder);
  ~BagWriter();
  BagWriter(const BagWriter&) = delete;
  BagWriter& operator=(const BagWriter&) = delete;

  void add(const std::string& path, const std::function<void(const ByteSink&)>& produce);
  void add(const std::string& path, std::string_view bytes);

  /// `info` has the lines of bag-info.txt other than Payload-Oxum.
  void finish(const std::string& info);

 private:
  std::string folder_;
  bool has_made_folder_ = false;
  bool is_finished_ = false;
  std::set<std::string> top_level_;
  std::string manifest_;  ///< Of the files added since the last one was written.
  std::uint64_t octets_ = 0;
  std::uint64_t streams_ = 0;
};

/// A bag that is complete and valid, and none of whose paths leaves its folder. Any other is
/// refused.
class CheckedBag {
 public:
  explicit CheckedBag(std::string folder);

  bool has(const std::string& path) const { return payload_.contains(path); }
  /// Only what the manifest lists can be opened.
  Input open(const std::string& path) const;
  std::string text(const std::string& path) const;

  Error fault(const std::string& message) const;

 private:
  using Manifest = std::map<std::string, std::string>;

  std::string full_path(const std::string& path) const;
  Manifest check_manifest(const std::string& name) const;
  void check_completeness() const;

  std::string folder_;
  Manifest payload_;
};

/// The lines of a text, whichever way they end.
std::vector<std::string_view> lines_of(std::string_view text);

}  // namespace stepdb::archive
