#pragma once

#include <span>
#include <string>
#include <string_view>

#include "base/json_text.hpp"
#include "stepdb/value.hpp"

namespace stepdb {

/// The one place that knows what a value looks like in JSON: in `show`, in `eval` and in the
/// columns of the SQL views. It appends to a text and sets the commas. An import has millions of
/// values, so it calls the steps itself and makes no Value.
class JsonWriter {
 public:
  explicit JsonWriter(std::string& json, const JsonOptions& options = {})
      : json_(json), options_(options) {}

  void write(const Value& value);
  void write(const QueryValue& cell);

  void null() { next() += "null"; }
  void integer(std::int64_t value) { append_json_integer(next(), value); }
  void real(double value) { append_json_real(next(), value); }
  void string(std::string_view value) { append_json_string(next(), value); }
  /// Well-formed JSON, as it is.
  void raw(std::string_view json) { next() += json; }

  void begin_list() { next() += '['; }
  void end_list() { json_ += ']'; }
  void begin_object() { next() += '{'; }
  /// Its value comes next.
  void member(std::string_view name) {
    string(name);
    json_ += ':';
  }
  void end_object() { json_ += '}'; }

  /// Around a value that carries its type's name, which is empty if it is not known.
  void begin_typed(std::string_view type_name);
  void end_typed();

 private:
  std::string& next() {
    if (!json_.empty() && json_.back() != '[' && json_.back() != '{' && json_.back() != ':')
      json_ += ',';
    return json_;
  }

  std::string& json_;
  JsonOptions options_;
};

std::string json_list(std::span<const double> numbers);
std::string json_list(std::span<const std::string> texts);

/// A value as a column of the SQL views holds it: a plain one as it is, any other as JSON.
QueryValue to_cell(const Value& value);

}  // namespace stepdb
