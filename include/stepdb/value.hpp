#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace stepdb {

/// The value of an attribute or an expression. It owns what it holds, and copies are cheap.
class Value {
 public:
  enum class Kind : std::uint8_t {
    unset,    ///< `$` in a file, `?` in EXPRESS.
    derived,  ///< `*` in a file.
    logical,
    integer,
    real,
    string,       ///< text() is UTF-8.
    enumeration,  ///< text() is in lower case.
    binary,       ///< text() is Part 21's digits, of which the first counts the unused bits.
    reference,
    list,      ///< Any aggregate.
    typed,     ///< LENGTH_MEASURE(1.5), where a SELECT needs the type's name.
    entity,    ///< An instance that an expression made, and that no file holds.
    verbatim,  ///< text() as the file has it, where it is none of the above: NaN, @12.
  };

  /// What a reference leads to.
  enum class Target : std::uint8_t { instance, external, missing };

  Value() = default;
  static Value of_derived();
  /// Nothing is UNKNOWN.
  static Value of_logical(std::optional<bool> truth);
  static Value of_integer(std::int64_t integer);
  static Value of_real(double real);
  /// A string, enumeration, binary or verbatim value.
  static Value of_text(Kind kind, std::string text);
  static Value of_reference(std::uint64_t number, Target target, std::int64_t id = 0);
  static Value of_list(std::vector<Value> items);
  static Value of_typed(std::string type_name, Value inner);
  static Value of_entity(std::string type_name, std::vector<std::string> names,
                         std::vector<Value> items);

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }

  /// What a typed value wraps; any other value itself.
  const Value& inner() const;
  /// Of a typed or an entity value, in lower case. Empty if the schema does not tell.
  const std::string& type_name() const;

  // These look through a type's name, and throw a usage error for a value of another kind.
  std::optional<bool> logical() const;
  std::int64_t integer() const;
  /// Of an integer too.
  double real() const;
  const std::string& text() const;
  /// A reference's number in the file. Model::instance() follows it.
  std::uint64_t number() const;
  Target target() const;
  /// The `_id` of the instance that a reference leads to; 0 if there is none.
  std::int64_t id() const;
  /// Of a list, or an entity value's attributes.
  std::span<const Value> items() const;
  /// Of an entity value's attributes.
  std::span<const std::string> names() const;

 private:
  struct Parts;

  const Value& expect(std::initializer_list<Kind> kinds, const char* wanted) const;

  Kind kind_ = Kind::unset;
  Target target_ = Target::instance;
  std::int64_t id_ = 0;
  std::uint64_t bits_ = 0;  ///< Of a logical, a number or a reference.
  std::shared_ptr<const Parts> parts_;
};

/// What one column of one row holds. NULL is std::monostate; a BLOB comes as hexadecimal text.
using QueryValue = std::variant<std::monostate, std::int64_t, double, std::string>;

/// The points in which the JSON of `show`, of `eval` and of the SQL views differ.
struct JsonOptions {
  bool names_types = true;      ///< {"type": ..., "value": ...}, or else only the value.
  bool binary_as_bits = false;  ///< "101", or else Part 21's "15".
  bool as_in_sql = false;       ///< A reference is its `_id`, and TRUE and FALSE are 1 and 0.
};

/// As `stepdb eval` prints a value.
constexpr JsonOptions json_of_expressions = {.names_types = false, .binary_as_bits = true};

std::string to_json(const Value& value, const JsonOptions& options = {});

/// For people: as in Part 21, but with strings decoded.
std::string to_text(const Value& value);

}  // namespace stepdb
