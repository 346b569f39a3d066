#include "support/core.hpp"

#include <filesystem>
#include <map>

#include "express/compiler.hpp"
#include "schemas/core_schema.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

std::vector<express::Source> published_sources(const std::string& name) {
  if (name != "resources") {
    return {{name, contents_of(shared_path("schemas/long/" + name + ".exp"))}};
  }
  std::vector<express::Source> sources;
  for (const auto& file : std::filesystem::directory_iterator(shared_path("schemas/resources"))) {
    sources.push_back({file.path().filename().string(), contents_of(file.path().string())});
  }
  return sources;
}

/// The place after the semicolon that ends the record at `start`.
std::size_t record_end(std::string_view text, std::size_t start) {
  bool is_in_string = false;
  std::size_t place = start;
  for (; text.at(place) != ';' || is_in_string; ++place) is_in_string ^= text[place] == '\'';
  return place + 1;
}

std::size_t record_start(const std::string& text, const std::string& name) {
  const std::string opening = '\n' + name;
  for (auto place = text.find(opening); place != std::string::npos;
       place = text.find(opening, place + 1)) {
    if (text[text.find_first_not_of(' ', place + opening.size())] == '=') return place + 1;
  }
  return std::string::npos;
}

}  // namespace

SchemaPointer core_schema() {
  static const SchemaPointer core = schemas::compile_core(express::Depth::everything);
  return core;
}

SchemaPointer published_schema(const std::string& name) {
  static std::map<std::string, SchemaPointer> compiled;
  SchemaPointer& schema = compiled[name];
  if (!schema) schema = express::compile_or_throw(published_sources(name));
  return schema;
}

std::string with_records(std::string text, std::string_view records) {
  for (auto first = records.find('#'); first != std::string_view::npos; first = records.find('#')) {
    const std::size_t end = record_end(records, first);
    const std::string record(records.substr(first, end - first));
    records.remove_prefix(end);
    const std::size_t old = record_start(text, record.substr(0, record.find('=')));
    if (old == std::string::npos) {
      text.insert(text.find("ENDSEC;", text.rfind("\nDATA")), record + '\n');
    } else {
      text.replace(old, record_end(text, old) - old, record);
    }
  }
  return text;
}

}  // namespace stepdb::testing
