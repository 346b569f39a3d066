#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

const Statement& parse_stmt(Tokens& tokens);

Block parse_one_statement(Tokens& tokens) {
  const Statement* const statement = &parse_stmt(tokens);
  return tokens.arena().copy(Block(&statement, 1));
}

void parse_alias_stmt(Tokens& tokens, Statement& statement) {
  statement.kind = StatementKind::alias;
  statement.variable = &parse_variable(tokens);
  tokens.expect(TokenKind::for_);
  statement.target = &parse_reference(tokens);
  tokens.expect(TokenKind::semicolon);
  statement.body = parse_statements(tokens);
  tokens.expect(TokenKind::end_alias);
}

CaseBranch parse_case_action(Tokens& tokens) {
  std::vector<const Expression*> labels;
  do {
    labels.push_back(&parse_expression(tokens));
  } while (tokens.accept(TokenKind::comma));
  tokens.expect(TokenKind::colon);
  return {tokens.arena().copy<const Expression*>(labels), parse_one_statement(tokens)};
}

void parse_case_stmt(Tokens& tokens, Statement& statement) {
  statement.kind = StatementKind::case_;
  statement.value = &parse_expression(tokens);
  tokens.expect(TokenKind::of);
  std::vector<CaseBranch> branches;
  while (!tokens.at_any({TokenKind::otherwise, TokenKind::end_case})) {
    branches.push_back(parse_case_action(tokens));
  }
  statement.branches = tokens.arena().copy<CaseBranch>(branches);
  if (tokens.accept(TokenKind::otherwise)) {
    tokens.expect(TokenKind::colon);
    statement.otherwise = parse_one_statement(tokens);
  }
  tokens.expect(TokenKind::end_case);
}

void parse_if_stmt(Tokens& tokens, Statement& statement) {
  statement.kind = StatementKind::if_;
  statement.value = &parse_expression(tokens);
  tokens.expect(TokenKind::then);
  statement.body = parse_statements(tokens);
  if (tokens.accept(TokenKind::else_)) statement.otherwise = parse_statements(tokens);
  tokens.expect(TokenKind::end_if);
}

const Loop& parse_repeat_control(Tokens& tokens) {
  auto& loop = create<Loop>(tokens.arena());
  if (tokens.at(TokenKind::name)) {
    loop.variable = &parse_variable(tokens);
    tokens.expect(TokenKind::assign);
    loop.from = &parse_expression(tokens);
    tokens.expect(TokenKind::to);
    loop.to = &parse_expression(tokens);
    if (tokens.accept(TokenKind::by)) loop.by = &parse_expression(tokens);
  }
  if (tokens.accept(TokenKind::while_)) loop.while_ = &parse_expression(tokens);
  if (tokens.accept(TokenKind::until)) loop.until = &parse_expression(tokens);
  return loop;
}

void parse_repeat_stmt(Tokens& tokens, Statement& statement) {
  statement.kind = StatementKind::repeat;
  statement.loop = &parse_repeat_control(tokens);
  tokens.expect(TokenKind::semicolon);
  statement.body = parse_statements(tokens);
  tokens.expect(TokenKind::end_repeat);
}

void parse_assignment_or_call(Tokens& tokens, Statement& statement) {
  const Expression& reference = parse_reference(tokens);
  const bool is_plain =
      reference.kind == ExpressionKind::name || reference.kind == ExpressionKind::call;
  if (is_plain && tokens.at(TokenKind::semicolon)) {
    statement.kind = StatementKind::call;
    statement.value = &reference;
    return;
  }
  tokens.expect(TokenKind::assign);
  statement.kind = StatementKind::assignment;
  statement.target = &reference;
  statement.value = &parse_expression(tokens);
}

const Statement& parse_stmt(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  const char* start = tokens.position();
  auto& statement = create<Statement>(tokens.arena());
  if (tokens.at(TokenKind::name)) {
    parse_assignment_or_call(tokens, statement);
  } else if (tokens.accept(TokenKind::if_)) {
    parse_if_stmt(tokens, statement);
  } else if (tokens.accept(TokenKind::return_)) {
    statement.kind = StatementKind::return_;
    if (!tokens.at(TokenKind::semicolon)) statement.value = &parse_expression(tokens);
  } else if (tokens.accept(TokenKind::repeat)) {
    parse_repeat_stmt(tokens, statement);
  } else if (tokens.accept(TokenKind::case_)) {
    parse_case_stmt(tokens, statement);
  } else if (tokens.accept(TokenKind::alias)) {
    parse_alias_stmt(tokens, statement);
  } else if (tokens.accept(TokenKind::begin)) {
    statement.body = parse_statements(tokens);
    tokens.expect(TokenKind::end);
  } else if (tokens.accept(TokenKind::escape)) {
    statement.kind = StatementKind::escape;
  } else if (tokens.accept(TokenKind::skip)) {
    statement.kind = StatementKind::skip;
  } else if (!tokens.at(TokenKind::semicolon)) {
    tokens.fail_expecting("a statement");
  }
  tokens.expect(TokenKind::semicolon);
  statement.source = tokens.since(start);
  return statement;
}

}  // namespace

Block parse_statements(Tokens& tokens) {
  std::vector<const Statement*> statements;
  while (tokens.at_any({TokenKind::name, TokenKind::if_, TokenKind::return_, TokenKind::repeat,
                        TokenKind::case_, TokenKind::alias, TokenKind::begin, TokenKind::escape,
                        TokenKind::skip, TokenKind::semicolon})) {
    statements.push_back(&parse_stmt(tokens));
  }
  return tokens.arena().copy<const Statement*>(statements);
}

Variable& parse_variable(Tokens& tokens) {
  const Token name = tokens.expect(TokenKind::name);
  auto& variable = create<Variable>(tokens.arena());
  variable.name = tokens.lower_case(name);
  variable.symbol = name.symbol;
  return variable;
}

}  // namespace stepdb::express
