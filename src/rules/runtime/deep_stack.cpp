#include "rules/runtime/deep_stack.hpp"

#include <pthread.h>

#include <exception>

#include "rules/runtime/meter.hpp"

namespace stepdb::rules {
namespace {

/// Several times what a level takes. Pages that are never reached take no memory.
constexpr std::size_t stack_bytes_per_level = 640;
/// For what is not counted in levels: compiling a function, and the sanitizers' larger frames.
constexpr std::size_t spare_stack_bytes = std::size_t{64} << 20U;

struct DeepJob {
  const std::function<void()>& work;
  std::exception_ptr thrown;
};

void* run_deep_job(void* argument) {
  DeepJob& job = *static_cast<DeepJob*>(argument);
  try {
    job.work();
  } catch (...) {
    job.thrown = std::current_exception();
  }
  return nullptr;
}

}  // namespace

bool run_on_deep_stack(const std::function<void()>& work) {
  DeepJob job{work, nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t thread = {};
  const bool has_started =
      pthread_attr_setstacksize(
          &attributes, spare_stack_bytes + Meter::depth_bound * stack_bytes_per_level) == 0 &&
      pthread_create(&thread, &attributes, run_deep_job, &job) == 0;
  pthread_attr_destroy(&attributes);
  if (has_started) pthread_join(thread, nullptr);
  if (job.thrown) std::rethrow_exception(job.thrown);
  return has_started;
}

}  // namespace stepdb::rules
