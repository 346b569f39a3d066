#include <fmt/format.h>

#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

/// `a, b : type`, added to `variables`. Returns the new ones.
std::span<const Variable*> parse_typed_variables(Tokens& tokens, Algorithm& algorithm,
                                                 std::vector<const Variable*>& variables) {
  const std::size_t first = variables.size();
  do {
    const Token name = tokens.current();
    Variable& variable = parse_variable(tokens);
    for (const Variable* other : variables) {
      if (other->symbol == variable.symbol) {
        throw SyntaxError(
            {Problem::duplicate_name, name.text, fmt::format("'{}' is declared twice", name.text)});
      }
    }
    variable.owner = &algorithm;
    variable.slot = algorithm.frame_size++;
    variables.push_back(&variable);
  } while (tokens.accept(TokenKind::comma));
  tokens.expect(TokenKind::colon);
  const Type& type = parse_type(tokens);
  const auto added = std::span(variables).subspan(first);
  for (const Variable* variable : added) edit(*variable).type = &type;
  return added;
}

void parse_formal_parameters(Tokens& tokens, Algorithm& algorithm) {
  if (!tokens.accept(TokenKind::left_paren)) return;
  do {
    const bool is_var = algorithm.kind == AlgorithmKind::procedure && tokens.accept(TokenKind::var);
    for (const Variable* added : parse_typed_variables(tokens, algorithm, algorithm.parameters)) {
      edit(*added).is_var = is_var;
    }
  } while (tokens.accept(TokenKind::semicolon));
  tokens.expect(TokenKind::right_paren);
}

/// The productions constant_decl and local_decl.
void parse_locals(Tokens& tokens, Algorithm& algorithm, TokenKind end) {
  while (!tokens.accept(end)) {
    const auto added = parse_typed_variables(tokens, algorithm, algorithm.locals);
    if (end == TokenKind::end_constant || tokens.at(TokenKind::assign)) {
      tokens.expect(TokenKind::assign);
      const Expression& initializer = parse_expression(tokens);
      for (const Variable* variable : added) edit(*variable).initializer = &initializer;
    }
    tokens.expect(TokenKind::semicolon);
  }
  tokens.expect(TokenKind::semicolon);
}

void parse_algorithm_head(const Site& inside, Algorithm& algorithm) {
  Tokens& tokens = inside.tokens;
  while (!tokens.at(TokenKind::rule) && parse_declaration(inside)) {
  }
  if (tokens.accept(TokenKind::constant)) parse_locals(tokens, algorithm, TokenKind::end_constant);
  if (tokens.accept(TokenKind::local)) parse_locals(tokens, algorithm, TokenKind::end_local);
}

/// From after the name to the final semicolon.
void parse_definition(const Site& inside, AlgorithmDraft& draft) {
  Tokens& tokens = inside.tokens;
  Algorithm& algorithm = *draft.algorithm;
  TokenKind end = TokenKind::end_procedure;
  if (algorithm.kind == AlgorithmKind::rule) {
    end = TokenKind::end_rule;
    tokens.expect(TokenKind::for_);
    draft.extents = parse_name_list(tokens);
  } else {
    parse_formal_parameters(tokens, algorithm);
  }
  if (algorithm.kind == AlgorithmKind::function) {
    end = TokenKind::end_function;
    tokens.expect(TokenKind::colon);
    algorithm.result = &parse_type(tokens);
  }
  tokens.expect(TokenKind::semicolon);
  parse_algorithm_head(inside, algorithm);
  algorithm.body = parse_statements(tokens);
  if (algorithm.kind == AlgorithmKind::rule) {
    if (!tokens.at(TokenKind::where)) tokens.fail_expecting("a statement or WHERE");
    algorithm.where_rules = parse_where_clause(inside);
  }
  tokens.expect(end);
  tokens.expect(TokenKind::semicolon);
}

/// Moves from an algorithm's first keyword to past its end; false if it has none.
bool skip_algorithm(Tokens& tokens) {
  std::size_t depth = 0;
  do {
    tokens.skip_to({TokenKind::function, TokenKind::procedure, TokenKind::rule,
                    TokenKind::end_function, TokenKind::end_procedure, TokenKind::end_rule,
                    TokenKind::end_schema});
    if (tokens.at_any({TokenKind::end_schema, TokenKind::end_of_text})) return false;
    if (tokens.at_any({TokenKind::function, TokenKind::procedure, TokenKind::rule})) {
      ++depth;
    } else {
      --depth;
    }
    tokens.take();
  } while (depth != 0);
  tokens.accept(TokenKind::semicolon);
  return true;
}

AlgorithmDraft& add_algorithm(const Site& site, TokenKind keyword, const Token& name) {
  Algorithm& algorithm = site.draft.contents.algorithms.add();
  algorithm.name = site.tokens.lower_case(name);
  algorithm.parent = site.algorithm;
  algorithm.scope = &site.scope;
  if (keyword == TokenKind::procedure) algorithm.kind = AlgorithmKind::procedure;
  if (keyword == TokenKind::rule) {
    algorithm.kind = AlgorithmKind::rule;
    site.draft.contents.global_rules.push_back(&algorithm);
  }
  site.declare(name, {.algorithm = &algorithm});
  site.draft.algorithms.push_back({&algorithm, {&site.names}});
  return site.draft.algorithms.back();
}

}  // namespace

void parse_algorithm(const Site& site) {
  Tokens& tokens = site.tokens;
  const Tokens::Nesting nesting(tokens);
  const Token keyword = tokens.current();
  if (!site.keeps_rules()) {
    if (skip_algorithm(tokens)) return;
    throw SyntaxError({Problem::syntax, keyword.text, "this declaration never ends"});
  }
  tokens.take();
  AlgorithmDraft& draft = add_algorithm(site, keyword.kind, tokens.expect(TokenKind::name));
  try {
    parse_definition({tokens, site.draft, site.scope, draft.names, draft.algorithm}, draft);
  } catch (const SyntaxError& error) {
    spoil(*draft.algorithm, tokens.arena(), error.flaw);
    if (site.algorithm != nullptr) throw;  // The outermost one recovers.
    tokens.return_to(keyword.text.data());
    if (!skip_algorithm(tokens)) {
      tokens.return_to(error.flaw.source.data());
      throw;
    }
    site.report_malformed(error.flaw);
  }
  draft.algorithm->source = tokens.since(keyword.text.data());
}

}  // namespace stepdb::express
