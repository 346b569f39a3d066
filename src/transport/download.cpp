#include "transport/download.hpp"

#include <curl/curl.h>
#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <memory>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

/// libcurl brings some thirty libraries with it, which would slow the start of every command, so it
/// is loaded only here. It stays loaded, since those libraries leave handlers behind.
class Curl {
 public:
  Curl() {
    for (const char* name : {"libcurl.so.4", "libcurl-gnutls.so.4"}) {
      if (library_ == nullptr) library_ = dlopen(name, RTLD_NOW | RTLD_LOCAL);
    }
    find(easy_init, "curl_easy_init");
    find(easy_setopt, "curl_easy_setopt");
    find(easy_perform, "curl_easy_perform");
    find(easy_strerror, "curl_easy_strerror");
    find(easy_cleanup, "curl_easy_cleanup");
  }

  CURL* (*easy_init)() = nullptr;
  CURLcode (*easy_setopt)(CURL*, CURLoption, ...) = nullptr;
  CURLcode (*easy_perform)(CURL*) = nullptr;
  const char* (*easy_strerror)(CURLcode) = nullptr;
  void (*easy_cleanup)(CURL*) = nullptr;

 private:
  template <typename Function>
  void find(Function*& function, const char* name) const {
    if (library_ != nullptr) function = reinterpret_cast<Function*>(dlsym(library_, name));
    if (function != nullptr) return;
    throw Error(Failure::machine, codes::download,
                "downloading needs libcurl; install the package libcurl4");
  }

  void* library_ = nullptr;
};

struct Received {
  std::string bytes;  ///< It has room for `limit`, so nothing throws through libcurl.
  std::size_t limit = 0;
};

std::size_t receive_bytes(char* bytes, std::size_t /*one*/, std::size_t count, void* state) {
  Received& received = *static_cast<Received*>(state);
  if (count > received.limit - received.bytes.size()) return 0;
  received.bytes.append(bytes, count);
  return count;
}

}  // namespace

std::string download(const std::string& address, std::size_t limit) {
  const std::string lower_case = to_lower(address);
  if (!lower_case.starts_with("http://") && !lower_case.starts_with("https://")) {
    throw Error(Failure::usage, codes::download,
                fmt::format("{} is not an http or https address", address));
  }
  const Curl curl;
  Received received{.limit = limit};
  received.bytes.reserve(limit);
  std::array<char, CURL_ERROR_SIZE> cause = {};
  const std::unique_ptr<CURL, void (*)(CURL*)> transfer(curl.easy_init(), curl.easy_cleanup);
  if (!transfer) throw std::bad_alloc();
  const auto set = [&](CURLoption option, auto value) {
    curl.easy_setopt(transfer.get(), option, value);
  };
  constexpr long patience_in_seconds = 30;
  set(CURLOPT_URL, address.c_str());
  set(CURLOPT_USERAGENT, "stepdb");
  set(CURLOPT_FAILONERROR, 1L);
  set(CURLOPT_FOLLOWLOCATION, 1L);
  set(CURLOPT_MAXREDIRS, 5L);
  set(CURLOPT_ACCEPT_ENCODING, "");
  set(CURLOPT_CONNECTTIMEOUT, patience_in_seconds);
  set(CURLOPT_LOW_SPEED_TIME, patience_in_seconds);
  set(CURLOPT_LOW_SPEED_LIMIT, 100L);
  set(CURLOPT_ERRORBUFFER, cause.data());
  set(CURLOPT_WRITEFUNCTION, &receive_bytes);
  set(CURLOPT_WRITEDATA, &received);

  const CURLcode result = curl.easy_perform(transfer.get());
  if (result == CURLE_OK) return std::move(received.bytes);
  if (result == CURLE_WRITE_ERROR) {
    throw Error(Failure::refused, codes::limit,
                fmt::format("{} is larger than the limit of {} MiB", address, limit >> 20));
  }
  throw Error(Failure::machine, codes::download,
              fmt::format("cannot download {}: {}", address,
                          cause[0] != '\0' ? cause.data() : curl.easy_strerror(result)));
}

}  // namespace stepdb
