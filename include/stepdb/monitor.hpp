#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>
#include <string_view>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {

/// Hears how far long work has come. May be empty.
using Progress =
    std::function<void(std::string_view stage, std::uint64_t done, std::uint64_t total)>;

/// Takes bytes in pieces.
using ByteSink = std::function<void(std::string_view)>;

/// The options that all long work has: a caller's means to watch it, and to stop it.
///
/// The functions are called on the thread that made the call. What one of them throws ends the
/// work, and comes out of the call as it is. The same holds for any other function that a call
/// takes.
struct Monitor {
  Progress progress;
  /// Hears what the user should know, though the work goes on: which schema was taken for want of
  /// the right one, or that a signature was left out.
  std::function<void(const Diagnostic&)> notify;
  /// A request to stop, from any thread, ends the work with an Error whose code is "cancelled". A
  /// change that was under way is not made.
  std::stop_token stop;
};

}  // namespace stepdb
