#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "base/io/input.hpp"
#include "base/io/output_folder.hpp"

namespace stepdb::archive {

/// Writes BagIt 1.0 (RFC 8493) with SHA-512 manifests, whatever the payload, into a new or empty
/// folder. Nothing appears there before finish(), and all is on disk after it.
class BagWriter {
 public:
  explicit BagWriter(std::string folder);

  /// `path` is relative to the bag, and starts with "data/".
  void add(const std::string& path, const std::function<void(const ByteSink&)>& produce);
  void add(const std::string& path, std::string_view bytes);

  /// `info` has the lines of bag-info.txt other than Payload-Oxum.
  void finish(const std::string& info);

 private:
  OutputFolder folder_;
  std::string manifest_;  ///< Of the files added since the last one was written.
  std::uint64_t octets_ = 0;
  std::uint64_t streams_ = 0;
};

}  // namespace stepdb::archive
