#include "stepdb/measure.hpp"

#include <algorithm>

#include "base/json_writer.hpp"

namespace stepdb {
namespace {

void write_numbers(JsonWriter& writer, const std::vector<double>& numbers) {
  if (numbers.empty()) return writer.null();
  numbers.size() == 1 ? writer.real(numbers.front()) : writer.raw(json_list(numbers));
}

}  // namespace

bool Measurement::passes() const {
  return std::ranges::count(findings, Severity::error, &Finding::severity) == 0;
}

std::string to_json(const std::vector<StatedValue>& stated) {
  std::string json;
  JsonWriter writer(json);
  const auto text_or_null = [&](std::string_view name, const std::string& text) {
    writer.member(name);
    text.empty() ? writer.null() : writer.string(text);
  };
  writer.begin_list();
  for (const StatedValue& value : stated) {
    writer.begin_object();
    text_or_null("property", value.property);
    writer.member("stated");
    write_numbers(writer, value.stated);
    writer.member("computed");
    write_numbers(writer, value.computed);
    writer.member("deviation");
    value.deviation ? writer.real(*value.deviation) : writer.null();
    writer.member("met");
    writer.raw(value.is_met ? "true" : "false");
    writer.member("instance");
    writer.raw(std::to_string(value.instance));
    text_or_null("of", value.of);
    text_or_null("note", value.note);
    writer.end_object();
  }
  writer.end_list();
  return json;
}

}  // namespace stepdb
