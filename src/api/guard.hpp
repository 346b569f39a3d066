#pragma once

#include <exception>
#include <utility>

#include "stepdb/monitor.hpp"
#include "store/errors.hpp"

// The border between a caller and the stages: what may cross it, and in which form.

namespace stepdb::api {

/// Carries what a caller's function threw through the stages. It is no std::exception, so none of
/// them takes it for a fault of the repository.
struct CallersException {
  std::exception_ptr thrown;
};

/// A caller's function, fit to be given to the stages. It must outlive the result.
template <typename Function>
auto shielded(const Function& function) {
  return [&function](auto&&... arguments) {
    try {
      if (function) function(std::forward<decltype(arguments)>(arguments)...);
    } catch (...) {
      throw CallersException{std::current_exception()};
    }
  };
}

inline void stop_if_asked(const Monitor& monitor) {
  if (monitor.stop.stop_requested())
    throw Error(Failure::machine, codes::cancelled, "the work was cancelled");
}

/// The stages know only Progress, so that is also where they are stopped.
inline Progress progress_of(const Monitor& monitor) {
  if (!monitor.progress && !monitor.stop.stop_possible()) return {};
  return [&monitor](std::string_view stage, std::uint64_t done, std::uint64_t total) {
    shielded(monitor.progress)(stage, done, total);
    stop_if_asked(monitor);
  };
}

inline void notify(const Monitor& monitor, const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) shielded(monitor.notify)(diagnostic);
}

/// Does the work of one public call, and lets out only Error and what the caller threw.
template <typename Work>
auto guarded(const Monitor& monitor, const Work& work) {
  try {
    stop_if_asked(monitor);
    return work();
  } catch (const CallersException& exception) {
    std::rethrow_exception(exception.thrown);
  } catch (const std::exception& exception) {
    // A stopped wait or query looks like a failure to the stage that it ends.
    stop_if_asked(monitor);
    throw store::as_error(exception);
  }
}

}  // namespace stepdb::api
