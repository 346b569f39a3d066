#pragma once

#include <exception>
#include <thread>

namespace stepdb::diff {

/// Does `first` on this thread and `second` on another. An exception from either comes out here.
template <typename First, typename Second>
void do_both(First first, Second second) {
  std::exception_ptr failure;
  std::jthread helper([&] {
    try {
      second();
    } catch (...) {
      failure = std::current_exception();
    }
  });
  first();
  helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace stepdb::diff
