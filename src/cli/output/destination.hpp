#pragma once

#include <optional>
#include <string_view>

#include "base/io/output_file.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {

/// The file that `--output` names, or standard output.
class Destination {
 public:
  Destination(const Arguments& arguments, Console& console) : console_(console) {
    const std::string path = arguments.text("--output");
    if (!path.empty() && path != "-") file_.emplace(path, arguments.list("DB"));
  }

  bool is_terminal() const { return !file_ && console_.output_is_terminal(); }
  void write(std::string_view bytes) { file_ ? file_->write(bytes) : console_.print(bytes); }
  /// Without this, no file appears.
  void finish() {
    if (file_) file_->commit();
  }

 private:
  Console& console_;
  std::optional<OutputFile> file_;
};

}  // namespace stepdb::cli
