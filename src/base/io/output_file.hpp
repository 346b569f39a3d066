#pragma once

#include <string>
#include <string_view>

namespace stepdb {

/// A file that appears whole or not at all: until commit(), any older one stays as it was. A
/// device or a pipe is simply written to.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  std::string path_;
  std::string temporary_path_;  ///< Empty when there is nothing to rename or remove.
  int descriptor_ = -1;
};

}  // namespace stepdb
