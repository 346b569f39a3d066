#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "express/parsing/tokens.hpp"
#include "express/resolving/draft.hpp"

// A recursive-descent parser, with a function for each production of ISO 10303-11 and named after
// it. Each starts at its production's first token, and throws SyntaxError where the text differs.

namespace stepdb::express {

const Expression& parse_expression(Tokens& tokens);
/// A name with any arguments and qualifiers: what an assignment or a procedure call starts with.
const Expression& parse_reference(Tokens& tokens);
/// The characters of a simple string literal.
std::string_view string_value(Tokens& tokens, const Token& literal);

/// Statements, up to a keyword that starts none.
Block parse_statements(Tokens& tokens);
/// Takes a name, as that of a new variable.
Variable& parse_variable(Tokens& tokens);

/// Any type but an ENUMERATION or a SELECT.
Type& parse_type(Tokens& tokens);

/// `(a, b, c)`
std::vector<Name> parse_name_list(Tokens& tokens);

/// The USE FROM or REFERENCE FROM that starts here.
Interface parse_interface(Tokens& tokens);

/// Where declarations are being read into.
struct Site {
  Tokens& tokens;
  Draft& draft;
  const Scope& scope;
  Namespace& names;
  const Algorithm* algorithm = nullptr;  ///< The one that encloses them.

  bool keeps_rules() const { return draft.options.depth == Depth::everything; }
  void declare(const Token& name, Declaration declaration) const;
  /// Reports text that breaks the grammar inside a rule, a derivation or an algorithm.
  void report_malformed(const Flaw& flaw) const;
};

/// Parses the declaration that starts here; false if none does.
bool parse_declaration(const Site& site);
void parse_entity(const Site& site);
void parse_subtype_constraint(const Site& site);
void parse_algorithm(const Site& site);

using Labels = std::multiset<std::string>;

/// Any WHERE clause that starts here.
std::vector<WhereRule> parse_where_clause(const Site& site);
/// The label of the rule that starts here, with its colon; else `prefix` and the rule's place.
/// `labels` are those of the clause so far, and gain this one.
std::string parse_rule_label(const Site& site, std::string_view prefix, Labels& labels);
/// An expression and its semicolon. A malformed one is reported, and gives an invalid node.
const Expression& parse_formula(const Site& site);

/// Whether the current token can only start or end a declaration, or a section of an entity.
bool at_boundary(const Tokens& tokens);
/// After an error: moves past the next semicolon, but no further than a boundary.
void skip_clause(Tokens& tokens);

}  // namespace stepdb::express
