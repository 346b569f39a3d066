#pragma once

#include <sys/types.h>

#include <stdexcept>
#include <string>

#include "shape/protocol/protocol.hpp"
#include "shape/shape.hpp"

namespace stepdb::shape {

/// The module crashed or hung on one body. The next question starts it anew.
struct ModuleFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// It cannot be started at all.
struct ModuleMissing : ModuleFailure {
  using ModuleFailure::ModuleFailure;
};

/// A process of the module, for one thread. It is started by the first question.
class Module {
 public:
  explicit Module(const Options& options) : options_(options) {}
  Module(const Module&) = delete;
  ~Module() { stop(); }

  Answer ask(const Question& question, const Body& body);

 private:
  void start();
  /// Returns how the process ended, in words.
  std::string stop();

  const Options& options_;
  pid_t process_ = 0;
  int socket_ = -1;
  std::string why_missing_;
};

}  // namespace stepdb::shape
