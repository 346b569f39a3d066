#include "support/files.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::testing {

namespace fs = std::filesystem;

Scratch::Scratch() : folder_(fs::temp_directory_path() / "stepdb-test-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) throw system_failure("create", folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
  fs::create_directories(fs::path(path(name)).parent_path());
  std::ofstream file(path(name), std::ios::binary);
  if (!(file << bytes).flush()) throw system_failure("write", path(name));
  return path(name);
}

std::string contents_of(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw system_failure("read " + path, path);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::vector<TsvRow> read_tsv(const std::string& path) {
  const std::string text = contents_of(path);
  const std::vector<std::string_view> lines = split(text, '\n');
  const std::vector<std::string_view> names = split(lines.front(), '\t');
  std::vector<TsvRow> rows;
  for (std::size_t line = 1; line < lines.size(); ++line) {
    if (lines[line].empty()) continue;
    std::vector<std::string_view> fields = split(lines[line], '\t');
    fields.resize(names.size());
    TsvRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < names.size(); ++i) row[std::string(names[i])] = fields[i];
  }
  return rows;
}

std::string step_file(std::string_view records, std::string_view schema) {
  return fmt::format(
      "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
      "FILE_NAME('test.stp','2020-01-01T00:00:00',(''),(''),'','','');\n"
      "FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
      schema, records);
}

}  // namespace stepdb::testing
