#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"

// Expressions, statements and algorithms, with every name resolved and every call's number of
// arguments checked. Types are not checked: that is left to evaluation. Where the text has a flaw,
// the tree has an `invalid` node, and reaching that node is an evaluation error.

namespace stepdb::express {

/// No expression's tree is higher than this.
constexpr int max_expression_height = 1000;

enum class Logical : std::uint8_t { false_, unknown, true_ };

enum class Operator : std::uint8_t {
  // Unary.
  identity,
  negate,
  not_,
  // Binary.
  add,
  subtract,
  multiply,
  divide,
  div,
  mod,
  power,
  and_,
  or_,
  xor_,
  combine,  ///< ||
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,
  same,      ///< :=:
  not_same,  ///< :<>:
  in,
  like,
};

enum class Builtin : std::uint8_t {
  abs,
  acos,
  asin,
  atan,
  blength,
  cos,
  exists,
  exp,
  format,
  hibound,
  hiindex,
  length,
  lobound,
  log,
  log2,
  log10,
  loindex,
  nvl,
  odd,
  rolesof,
  sin,
  sizeof_,
  sqrt,
  tan,
  typeof_,
  usedin,
  value,
  value_in,
  value_unique,
  // Procedures.
  insert,
  remove,
};

/// A parameter, a LOCAL, an algorithm's own CONSTANT, or the variable of a QUERY, REPEAT or ALIAS.
struct Variable {
  std::string_view name;
  Symbol symbol = 0;
  /// Its place in the frame, which no other variable of that frame shares.
  std::uint32_t slot = 0;
  const Type* type = nullptr;  ///< As declared; null for QUERY, REPEAT and ALIAS.
  const Expression* initializer = nullptr;
  const Algorithm* owner = nullptr;  ///< Null in a Formula.
  bool is_var = false;               ///< A procedure's VAR parameter.
};

/// Each kind names the members that it uses; `[a, b]` are its operands.
enum class ExpressionKind : std::uint8_t {
  invalid,        ///< `text` says what is wrong.
  indeterminate,  ///< ?
  integer,        ///< `integer`
  real,           ///< `real`; also PI and CONST_E.
  logical,        ///< `logical`
  string,         ///< `text`, decoded to UTF-8. Literals joined by + are one literal.
  binary,         ///< `text`, a '0' or '1' for each bit.
  /// `text` is the item; `defined` is its enumeration, or one of them if several have such an item.
  enumeration,
  instance,  ///< #12: `integer` is the number. Only from compile_expression().
  self,
  variable,  ///< `variable`, in the current frame.
  /// `variable`, in the newest frame of `variable->owner`, which encloses the current algorithm.
  outer_variable,
  constant,  ///< `constant`
  extent,    ///< All instances of `entity`, subtypes included.
  /// [object] . `text`, whose symbol is `symbol`. A bare attribute name has a `self` operand.
  /// `attribute` is the declaration that the object's declared type gives the name. Where it is
  /// null, or the object turns out to be no instance of its owner, go by the symbol.
  attribute,
  group,       ///< [object] \ `entity`
  index,       ///< [object, index]
  slice,       ///< [object, first, last]
  unary,       ///< `op` [operand]
  operation,   ///< [left, right] with a binary `op`.
  interval,    ///< {low `op` item `upper_op` high}: [low, item, high]
  aggregate,   ///< An initializer: [elements...], any of which may be a `repetition`.
  repetition,  ///< [element, count]
  query,       ///< QUERY(`variable` <* source | condition): [source, condition]
  builtin,     ///< `builtin` [arguments...]
  call,        ///< `algorithm` [arguments...]
  /// `entity` [arguments...]: one for each explicit attribute that the entity itself first
  /// declares. Where the count differs from that, it is one for each in its whole lineage.
  constructor,
  /// Never written in a schema, but made by the validator: whether SELF's derived `attribute` is of
  /// its declared type. Of the defined types' rules it applies those among [conditions...].
  conformance,
  name,  ///< Never in a compiled schema: a name, with any arguments, that is yet to be resolved.
};

struct Expression {
  ExpressionKind kind = ExpressionKind::invalid;
  Operator op = Operator::identity;
  Operator upper_op = Operator::identity;
  Builtin builtin = Builtin::abs;
  Symbol symbol = 0;
  std::span<const Expression* const> operands;
  std::string_view text;
  union {
    std::int64_t integer = 0;
    double real;
    Logical logical;
    const Variable* variable;
    const Constant* constant;
    const Entity* entity;
    const DefinedType* defined;
    const Attribute* attribute;
    const Algorithm* algorithm;
  };
  std::string_view source;

  const Expression& operand(std::size_t place) const { return *operands[place]; }
};

struct Statement;
using Block = std::span<const Statement* const>;

struct CaseBranch {
  std::span<const Expression* const> labels;
  Block body;
};

enum class StatementKind : std::uint8_t {
  /// `target` := `value`. The target is a variable under any attribute, group, index and slice
  /// qualifiers, or is invalid.
  assignment,
  /// `value` is a `call` of a procedure, the `builtin` INSERT or REMOVE, or `invalid`. An algorithm
  /// whose text could not be read has one such invalid statement for its body.
  call,
  if_,      ///< IF `value` THEN `body` ELSE `otherwise`
  case_,    ///< CASE `value` OF `branches` OTHERWISE `otherwise`
  repeat,   ///< `loop`, `body`
  return_,  ///< `value`, which is null in a procedure.
  escape,
  skip,
  alias,  ///< ALIAS `variable` FOR `target`; `body`
  block,  ///< `body`, which is empty for the null statement.
};

/// The controls of a REPEAT. Whatever was not written is null.
struct Loop {
  const Variable* variable = nullptr;
  const Expression* from = nullptr;
  const Expression* to = nullptr;
  const Expression* by = nullptr;
  const Expression* while_ = nullptr;
  const Expression* until = nullptr;
};

struct Statement {
  StatementKind kind = StatementKind::block;
  const Expression* target = nullptr;
  const Expression* value = nullptr;
  const Variable* variable = nullptr;
  const Loop* loop = nullptr;
  Block body;
  Block otherwise;
  std::span<const CaseBranch> branches;
  std::string_view source;
};

enum class AlgorithmKind : std::uint8_t { function, procedure, rule };

/// A FUNCTION, a PROCEDURE or a global RULE.
struct Algorithm {
  std::string name;
  AlgorithmKind kind = AlgorithmKind::function;
  std::uint32_t index = 0;            ///< In Schema::algorithms().
  const Algorithm* parent = nullptr;  ///< The algorithm that it is declared in.
  const Scope* scope = nullptr;

  std::vector<const Variable*> parameters;  ///< They take the slots from 0, in order.
  std::vector<const Variable*> locals;      ///< Constants, then LOCALs: initialize in this order.
  std::uint32_t frame_size = 0;
  const Type* result = nullptr;  ///< Of a function.
  Block body;

  std::vector<const Entity*> extents;  ///< What a rule is FOR.
  std::vector<WhereRule> where_rules;  ///< Of a rule.
  std::string_view source;
};

/// A CONSTANT of a schema. Its value may use other constants, even in a cycle.
struct Constant {
  std::string name;
  std::uint32_t index = 0;  ///< In Schema::constants().
  const Type* type = nullptr;
  Formula value;
  const Scope* scope = nullptr;
  std::string_view source;
};

}  // namespace stepdb::express
