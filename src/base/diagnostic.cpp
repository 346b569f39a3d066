#include "stepdb/base/diagnostic.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <new>
#include <system_error>

#include "base/text.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb {
std::string to_string(const Diagnostic& diagnostic) {
  const Location& location = diagnostic.location;
  std::string place = location.file.empty() ? "stepdb" : location.file;
  if (location.line != 0) {
    place += fmt::format(":{}:{}", location.line, location.column == 0 ? 1 : location.column);
  }
  return printable(fmt::format("{}: {}: {} [{}]", place, name_of(diagnostic.severity),
                               diagnostic.message, diagnostic.code));
}

Error::Error(Failure failure, std::string code, const std::string& message, Location location)
    : std::runtime_error(message),
      failure_(failure),
      diagnostic_{Severity::error, std::move(location), std::move(code), message} {}

Error to_error(const std::exception& exception) {
  if (const auto* error = dynamic_cast<const Error*>(&exception)) return *error;
  if (dynamic_cast<const std::bad_alloc*>(&exception) != nullptr) {
    return {Failure::machine, codes::out_of_memory, "out of memory"};
  }
  return {Failure::machine, codes::failed, exception.what()};
}

Error system_failure(const std::string& action, const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  return {Failure::machine, codes::io, fmt::format("cannot {}: {}", action, cause), {path}};
}

}  // namespace stepdb
