#pragma once

#include <chrono>
#include <cstddef>
#include <map>
#include <memory>
#include <string>

// A repository as pages to browse. This knows no network: `stepdb serve` puts it on one.

namespace stepdb {

struct SiteLimits {
  std::chrono::milliseconds query_time = std::chrono::seconds(5);
  std::size_t shown_rows = 1000;
  std::size_t downloaded_rows = 100'000;
  /// How long a page waits for a program that writes, before it asks to be tried again.
  std::chrono::milliseconds patience = std::chrono::seconds(5);
};

struct SitePage {
  int status = 200;  ///< As in HTTP. 503 means that the repository is being written to.
  std::string media_type = "text/html; charset=utf-8";
  std::string body;
  std::string file_name;  ///< For a download: what to save it as. It needs no escape.
};

/// It only reads, and lets go of the repository as soon as another program wants to write. Any
/// number of threads may use it at once.
class Site {
 public:
  using Parameters = std::map<std::string, std::string>;

  /// Throws if there is no repository at that path.
  explicit Site(const std::string& path, const SiteLimits& limits = {});

  /// `path` is such as "/models/3/instances", with its escapes decoded. A failure is a page too.
  SitePage page(const std::string& path, const Parameters& parameters = {}) const;

  /// What a server should send as Content-Security-Policy.
  static const char* security_policy();

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace stepdb
