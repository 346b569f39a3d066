#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "stepdb/codes.hpp"

namespace stepdb {

/// A place in a file. Lines and columns count from 1; 0 and "" mean not known.
struct Location {
  std::string file;
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

enum class Severity : std::uint8_t { note, warning, error };

/// Something to tell the user.
struct Diagnostic {
  Severity severity = Severity::error;
  Location location;
  std::string code;  ///< One of stepdb/codes.hpp.
  std::string message;
};

/// "file:line:column: severity: text [code]", safe to print on a terminal.
std::string to_string(const Diagnostic& diagnostic);

/// Why work stopped. The numbers are the program's exit statuses.
enum class Failure : std::uint8_t {
  refused = 1,  ///< The data says no.
  usage = 2,    ///< The call was wrong.
  machine = 3,  ///< Cannot read or write, disk full, locked too long.
};

/// The exception that the library throws.
class Error : public std::runtime_error {
 public:
  Error(Failure failure, std::string code, const std::string& message, Location location = {});

  Failure failure() const { return failure_; }
  const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Failure failure_;
  Diagnostic diagnostic_;
};

/// An Error as it is; any other exception as a failure of the machine.
Error to_error(const std::exception& exception);

/// The error for a failed system call on `path`: "cannot <action>: <what errno says>".
Error system_failure(const std::string& action, const std::string& path);

}  // namespace stepdb
