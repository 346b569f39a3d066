#include "part21/admission.hpp"

#include <fmt/format.h>

#include "part21/parsing/foreign_files.hpp"
#include "part21/scanning/characters.hpp"
#include "part21/scanning/strings.hpp"

namespace stepdb::part21 {
namespace {

struct RecordSize {
  std::size_t values = 0;  ///< At every depth. An empty list counts as if it had one.
  std::size_t attributes = 0;
  std::size_t partials = 0;
};

/// A value starts after each comma and each opening parenthesis, so no parsing is needed.
RecordSize size_of(const Statement& statement) {
  const std::ptrdiff_t attribute_depth = *statement.begin == '(' ? 2 : 1;
  RecordSize size;
  std::ptrdiff_t depth = 0;
  for (const char* at = statement.begin; at < statement.end; ++at) {
    if (*at == '\'') {
      at = string_end(at);
    } else if (*at == ')') {
      --depth;
    } else if (*at == '(' || *at == ',') {
      if (*at == '(' && ++depth == attribute_depth) ++size.partials;
      ++size.values;
      if (depth == attribute_depth) ++size.attributes;
    }
  }
  return size;
}

}  // namespace

void Admission::add(const Item& item) {
  if (item.kind != Item::Kind::instance) return add_to_envelope(item);
  // A shorter record is within every limit.
  if (item.statement.text().size() > 3 * most_partials_in_record) add_instance(item.statement);
}

void Admission::add_instance(const Statement& statement) {
  if (objection_) return;
  const auto limit = [&](std::size_t count, std::size_t most, std::string_view things) {
    if (count <= most) return;
    object(codes::limit, statement.begin,
           fmt::format("this record has {} {}, more than the limit of {}", count, things, most));
  };
  const RecordSize size = size_of(statement);
  limit(size.partials, most_partials_in_record, "partial entities");
  limit(size.attributes, most_attributes_in_record, "attributes");
  limit(size.values, most_values_in_record, "values");
  if (statement.text().size() <= longest_admitted_text) return;
  object(
      codes::limit, statement.begin,
      fmt::format("this record is longer than the limit of {} MiB", longest_admitted_text >> 20));
}

void Admission::add_to_envelope(const Item& item) {
  const Statement& statement = item.statement;
  if (statement.text().size() > most_values_in_envelope_record &&
      size_of(statement).values > most_values_in_envelope_record) {
    sections_.faults().refuse(codes::limit, statement.begin,
                              fmt::format("this record has more values than the limit of {} "
                                          "outside an instance",
                                          most_values_in_envelope_record));
  }
  // The Reader would only leave such a record out, and with it the header's fields.
  if (item.kind == Item::Kind::header_record && statement.text().starts_with("<<<<<<<")) {
    object(codes::unreadable_record, statement.begin,
           fmt::format("this is {}", unresolved_conflict));
  }
  limit_envelope(statement.text().size(), statement.begin);
}

void Admission::limit_envelope(std::size_t more_bytes, const char* at) {
  envelope_bytes_ += more_bytes;
  if (objection_ || envelope_bytes_ <= longest_admitted_text) return;
  object(codes::limit, at,
         fmt::format("the header, anchors, references and signatures are longer than the limit of "
                     "{} MiB",
                     longest_admitted_text >> 20));
}

void Admission::object(const char* code, const char* at, const std::string& message) {
  if (!objection_)
    objection_.emplace(Failure::refused, code, message, sections_.window().locate(at));
}

std::optional<Error> Admission::objection() {
  limit_envelope(sections_.signatures().size(), sections_.window().end());
  return objection_;
}

}  // namespace stepdb::part21
