// The section of the report that holds what the file states beside what was computed.

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/io/number_text.hpp"
#include "base/text.hpp"
#include "pages/html.hpp"
#include "pages/report/report_sections.hpp"
#include "pages/report/viewer.hpp"
#include "store/ledger/facts.hpp"

namespace stepdb::pages {
namespace {

using html::Table;
using nlohmann::json;

/// The fields of a line of measures, as the format's page lists them.
enum MeasureField : std::uint8_t {
  instance_field = 1,
  product_id_field,
  name_field,
  is_root_field,
  solids_field,
  volume_field,
  area_field,
  centroid_field,
  box_field,
  stated_field,
  not_measured_field,
  field_count
};

json json_in(const std::string& text) {
  return json::parse(text, nullptr, false);
}

/// None for null, and for whatever damage has left.
std::vector<double> numbers_in(const json& value) {
  std::vector<double> numbers;
  for (const json& each : value) {
    if (each.is_number()) numbers.push_back(each.get<double>());
  }
  return numbers;
}

std::string numbers_text(const json& value, double scale) {
  const std::vector<double> numbers = numbers_in(value);
  return numbers.size() == 1 ? size_text(numbers.front()) : lengths_text(numbers, scale, ", ");
}

void add_stated(Table& table, const json& value, const std::string& part, const std::string& key,
                double scale) {
  if (!value.is_object()) return;
  const auto member = [&](const char* name) { return value.value(name, json()); };
  const auto text = [&](const char* name) {
    return member(name).is_string() ? member(name).get<std::string>() : "";
  };
  std::string property = text("property");
  std::ranges::replace(property, '_', ' ');
  if (!text("of").empty()) property += " of " + text("of");
  const std::vector<double> deviation = numbers_in(member("deviation"));
  table.add({part, property, numbers_text(member("stated"), scale),
             numbers_text(member("computed"), scale),
             deviation.empty() ? "" : fmt::format("{:.3f}%", std::abs(deviation.front())),
             member("met") == true  ? "met"
             : text("note").empty() ? "not met"
                                    : "not compared",
             text("note")},
            key);
}

}  // namespace

std::string measures_section(std::string_view measures) {
  using Kind = Table::Kind;
  std::vector<std::vector<std::string>> rows;
  for (const std::string_view line : split(measures, '\n')) {
    const std::vector<std::string_view> fields = split(line, '\t');
    if (fields.size() != field_count) continue;
    std::ranges::transform(fields, std::back_inserter(rows.emplace_back()), store::unescaped_field);
  }
  if (rows.empty()) return html::nothing();
  std::stable_partition(rows.begin(), rows.end(),
                        [](const auto& row) { return row[is_root_field] == "1"; });

  Table computed({{"Part"},
                  {"Solids", Kind::number},
                  {"Volume, mm³", Kind::number},
                  {"Area, mm²", Kind::number},
                  {"Size, mm", Kind::number},
                  {"Not measured"}});
  Table stated({{"Part"},
                {"Property"},
                {"Stated", Kind::figures},
                {"Computed", Kind::figures},
                {"Off by", Kind::number},
                {"Result", Kind::result},
                {"Note"}});
  for (const std::vector<std::string>& row : rows) {
    const std::string& part =
        trim(row[name_field]).empty() ? row[product_id_field] : row[name_field];
    const std::string key = part_key(0, parse_unsigned(row[instance_field]).value_or(0));
    const std::vector<double> box = numbers_in(json_in(row[box_field]));
    std::vector<double> size;
    if (box.size() == 6) size = {box[3] - box[0], box[4] - box[1], box[5] - box[2]};
    const double scale = size.empty() ? 0 : std::ranges::max(size);
    computed.add({part, row[solids_field], numbers_text(json_in(row[volume_field]), scale),
                  numbers_text(json_in(row[area_field]), scale),
                  lengths_text(size, 100 * scale, " × "), row[not_measured_field]},
                 key);
    for (const json& value : json_in(row[stated_field]))
      add_stated(stated, value, part, key, scale);
  }
  if (stated.size() == 0) return computed.html();
  return computed.html() + html::element("h3", "What the file states, in millimetres") +
         stated.html();
}

}  // namespace stepdb::pages
