#include "express/parsing/token.hpp"

#include <array>

namespace stepdb::express {
namespace {

// In the order of TokenKind.
constexpr auto spellings = std::to_array<std::string_view>({
    // clang-format off
    "the end of the text", "a stray character", "a name", "an integer", "a real", "a string",
    "an encoded string", "a binary", "an instance",

    ";", ":", ",", ".", "\\", "|", "?", "(", ")", "[", "]", "{", "}", ":=", "<*", "+", "-", "*",
    "/", "**", "||", "=", "<>", "<", "<=", ">", ">=", ":=:", ":<>:",

    "abstract", "aggregate", "alias", "and", "andor", "array", "as", "bag", "begin", "binary",
    "boolean", "by", "case", "constant", "const_e", "derive", "div", "else", "end", "end_alias",
    "end_case", "end_constant", "end_entity", "end_function", "end_if", "end_local",
    "end_procedure", "end_repeat", "end_rule", "end_schema", "end_subtype_constraint", "end_type",
    "entity", "enumeration", "escape", "false", "fixed", "for", "from", "function", "generic",
    "generic_entity", "if", "in", "integer", "inverse", "like", "list", "local", "logical", "mod",
    "not", "number", "of", "oneof", "optional", "or", "otherwise", "pi", "procedure", "query",
    "real", "reference", "repeat", "return", "rule", "schema", "select", "self", "set", "skip",
    "string", "subtype", "subtype_constraint", "supertype", "then", "to", "true", "type", "unique",
    "unknown", "until", "use", "var", "where", "while", "xor",
    // clang-format on
});
static_assert(spellings.size() == static_cast<std::size_t>(first_keyword) + keyword_count);
static_assert(spellings[static_cast<std::size_t>(first_keyword)] == "abstract");

}  // namespace

std::string_view spelling_of(TokenKind kind) {
  return spellings[static_cast<std::size_t>(kind)];
}

}  // namespace stepdb::express
