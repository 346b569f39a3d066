#include "api/values.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/syntax_walk.hpp"
#include "mapping/type_kinds.hpp"
#include "part21/writer.hpp"

namespace stepdb {
namespace api {
namespace {

using Kind = Value::Kind;
using part21::ValueKind;

std::string as_in_part21(const part21::Value& value) {
  std::string text;
  part21::write_value(text, value);
  return text;
}

void require_instances(const mapping::Population& population, const express::Formula& formula) {
  express::has_part(*formula.expression, [&](const express::Expression& part) {
    if (part.kind == express::ExpressionKind::instance &&
        population.numbers.find(static_cast<std::uint64_t>(part.integer)) >= part21::external) {
      throw Error(Failure::usage, codes::unknown_instance,
                  fmt::format("there is no instance #{}", part.integer));
    }
    return false;
  });
}

}  // namespace

Value StoredValues::operator()(const part21::Value& value, const express::Type* type) const {
  if (type != nullptr) type = &express::underlying(*type);
  switch (value.kind()) {
    case ValueKind::unset:
      break;
    case ValueKind::derived:
      return Value::of_derived();
    case ValueKind::integer:
      return Value::of_integer(value.integer());
    case ValueKind::real:
      return Value::of_real(value.real());
    case ValueKind::string:
      return Value::of_text(Kind::string, std::string(value.text()));
    case ValueKind::binary:
      return Value::of_text(Kind::binary, std::string(value.text()));
    case ValueKind::verbatim:
      return Value::of_text(Kind::verbatim, std::string(value.text()));
    case ValueKind::enumeration:
      if (type != nullptr && mapping::is_logical(*type)) {
        if (value.text() == "U") return Value::of_logical(std::nullopt);
        if (value.text() == "T" || value.text() == "F")
          return Value::of_logical(value.text() == "T");
      }
      return Value::of_text(Kind::enumeration, to_lower(value.text()));
    case ValueKind::reference:
      if (value.is_resolved()) {
        return Value::of_reference(value.number(), Value::Target::instance,
                                   first_id + value.target());
      }
      return Value::of_reference(value.number(), value.target() == part21::external
                                                     ? Value::Target::external
                                                     : Value::Target::missing);
    case ValueKind::typed: {
      const express::DefinedType* named = schema.find_type(value.type_name());
      return Value::of_typed(to_lower(value.type_name()),
                             (*this)(value.inner(), named ? named->type : nullptr));
    }
    case ValueKind::list: {
      std::vector<Value> items;
      items.reserve(value.items().size());
      for (const part21::Value& item : value.items())
        items.push_back((*this)(item, type ? type->element : nullptr));
      return Value::of_list(std::move(items));
    }
  }
  return {};
}

std::string to_text(const Value& value, const std::function<std::string(const Value&)>& describe) {
  switch (value.kind()) {
    case Kind::unset:
      break;
    case Kind::derived:
      return "*";
    case Kind::logical:
      return !value.logical() ? ".U." : value.logical() == true ? ".T." : ".F.";
    case Kind::integer:
      return std::to_string(value.integer());
    case Kind::real:
      return as_in_part21(part21::Value::of_real(value.real()));
    case Kind::string:
      return '\'' + value.text() + '\'';
    case Kind::enumeration:
      return '.' + to_upper(value.text()) + '.';
    case Kind::binary:
      return '"' + value.text() + '"';
    case Kind::verbatim:
      return value.text();
    case Kind::reference:
      if (value.target() == Value::Target::instance) return describe(value);
      return fmt::format("#{} ({})", value.number(),
                         value.target() == Value::Target::external ? "external" : "missing");
    case Kind::typed:
      return to_upper(value.type_name()) + '(' + to_text(value.inner(), describe) + ')';
    case Kind::list:
    case Kind::entity: {
      std::string text = value.is(Kind::entity) ? to_upper(value.type_name()) + '(' : "(";
      for (const Value& item : value.items()) {
        text.append(&item == value.items().data() ? "" : ", ").append(to_text(item, describe));
      }
      return text + ')';
    }
  }
  return "$";
}

Value evaluate_in(const rules::Context& context, std::int64_t first_id,
                  const std::string& expression, const std::string& scope) {
  const express::CompiledExpression compiled =
      express::compile_expression(context.schema(), expression, scope);
  require_instances(context.population(), compiled.formula);
  const rules::Result<Value> result = rules::Evaluator(context).value(compiled.formula, first_id);
  if (result.failure.empty()) return result.value;
  throw Error(Failure::refused, codes::not_evaluated,
              "cannot evaluate the expression: " + result.failure);
}

}  // namespace api

std::string to_text(const Value& value) {
  return api::to_text(
      value, [](const Value& reference) { return '#' + std::to_string(reference.number()); });
}

}  // namespace stepdb
