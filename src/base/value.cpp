#include "stepdb/value.hpp"

#include <algorithm>
#include <bit>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {

struct Value::Parts {
  std::string text;  ///< Or a type's name.
  std::vector<Value> items;
  std::vector<std::string> names;
};

Value Value::of_derived() {
  Value value;
  value.kind_ = Kind::derived;
  return value;
}

Value Value::of_logical(std::optional<bool> truth) {
  Value value = of_integer(!truth ? 2 : *truth ? 1 : 0);
  value.kind_ = Kind::logical;
  return value;
}

Value Value::of_integer(std::int64_t integer) {
  Value value;
  value.kind_ = Kind::integer;
  value.bits_ = static_cast<std::uint64_t>(integer);
  return value;
}

Value Value::of_real(double real) {
  Value value;
  value.kind_ = Kind::real;
  value.bits_ = std::bit_cast<std::uint64_t>(real);
  return value;
}

Value Value::of_text(Kind kind, std::string text) {
  Value value;
  value.kind_ = kind;
  value.parts_ = std::make_shared<const Parts>(Parts{std::move(text)});
  return value;
}

Value Value::of_reference(std::uint64_t number, Target target, std::int64_t id) {
  Value value;
  value.kind_ = Kind::reference;
  value.bits_ = number;
  value.target_ = target;
  value.id_ = id;
  return value;
}

Value Value::of_list(std::vector<Value> items) {
  Value value = of_entity("", {}, std::move(items));
  value.kind_ = Kind::list;
  return value;
}

Value Value::of_typed(std::string type_name, Value inner) {
  Value value = of_entity(std::move(type_name), {}, {std::move(inner)});
  value.kind_ = Kind::typed;
  return value;
}

Value Value::of_entity(std::string type_name, std::vector<std::string> names,
                       std::vector<Value> items) {
  Value value;
  value.kind_ = Kind::entity;
  value.parts_ = std::make_shared<const Parts>(
      Parts{std::move(type_name), std::move(items), std::move(names)});
  return value;
}

const Value& Value::inner() const {
  return is(Kind::typed) ? parts_->items.front() : *this;
}

const Value& Value::expect(std::initializer_list<Kind> kinds, const char* wanted) const {
  for (const Value* value = this;; value = &value->inner()) {
    if (std::find(kinds.begin(), kinds.end(), value->kind_) != kinds.end()) return *value;
    if (!value->is(Kind::typed)) {
      throw Error(Failure::usage, codes::wrong_kind, std::string("the value is not ") + wanted);
    }
  }
}

const std::string& Value::type_name() const {
  return expect({Kind::typed, Kind::entity}, "typed").parts_->text;
}

std::optional<bool> Value::logical() const {
  const std::uint64_t truth = expect({Kind::logical}, "a logical").bits_;
  return truth == 2 ? std::nullopt : std::optional(truth == 1);
}

std::int64_t Value::integer() const {
  return static_cast<std::int64_t>(expect({Kind::integer}, "an integer").bits_);
}

double Value::real() const {
  const Value& number = expect({Kind::real, Kind::integer}, "a number");
  return number.is(Kind::real) ? std::bit_cast<double>(number.bits_)
                               : static_cast<double>(number.integer());
}

const std::string& Value::text() const {
  return expect({Kind::string, Kind::enumeration, Kind::binary, Kind::verbatim}, "text")
      .parts_->text;
}

std::uint64_t Value::number() const {
  return expect({Kind::reference}, "a reference").bits_;
}

Value::Target Value::target() const {
  return expect({Kind::reference}, "a reference").target_;
}

std::int64_t Value::id() const {
  return expect({Kind::reference}, "a reference").id_;
}

std::span<const Value> Value::items() const {
  return expect({Kind::list, Kind::entity}, "an aggregate").parts_->items;
}

std::span<const std::string> Value::names() const {
  return expect({Kind::entity}, "an entity value").parts_->names;
}

}  // namespace stepdb
