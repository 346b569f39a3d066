#include <fmt/format.h>

#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

/// What follows ENUMERATION or SELECT.
void parse_listed(Tokens& tokens, TypeDraft& draft, bool is_enumeration) {
  if (tokens.accept_word("based_on")) {
    draft.base = tokens.expect(TokenKind::name).text;
    if (tokens.accept_word("with")) draft.listed = parse_name_list(tokens);
  } else if (!draft.type->is_extensible || !tokens.at(TokenKind::semicolon)) {
    if (is_enumeration) tokens.expect(TokenKind::of);
    draft.listed = parse_name_list(tokens);
  }
}

const Type& parse_underlying_type(Tokens& tokens, TypeDraft& draft) {
  const char* start = tokens.position();
  draft.type->is_extensible =
      tokens.peek() != TokenKind::semicolon && tokens.accept_word("extensible");
  if (draft.type->is_extensible) {
    if (tokens.accept(TokenKind::generic_entity)) draft.holds_entities_only = true;
  } else if (!tokens.at_any({TokenKind::enumeration, TokenKind::select})) {
    return parse_type(tokens);
  }
  const bool is_enumeration = !draft.holds_entities_only && tokens.accept(TokenKind::enumeration);
  if (!is_enumeration) tokens.expect(TokenKind::select);
  parse_listed(tokens, draft, is_enumeration);
  auto& type = create<Type>(tokens.arena());
  type.kind = is_enumeration ? TypeKind::enumeration : TypeKind::select;
  type.defined = draft.type;
  type.source = tokens.since(start);
  return type;
}

void parse_type_decl(const Site& site) {
  Tokens& tokens = site.tokens;
  const char* start = tokens.take().text.data();
  const Token name = tokens.expect(TokenKind::name);
  DefinedType& type = site.draft.contents.types.add();
  type.name = tokens.lower_case(name);
  type.scope = &site.scope;
  type.source = tokens.since(start);
  type.type = &create<Type>(tokens.arena());  // It stays GENERIC if the rest cannot be read.
  site.declare(name, {.type = &type});
  site.draft.types.push_back({&type, &site.names});

  tokens.expect(TokenKind::equal);
  type.type = &parse_underlying_type(tokens, site.draft.types.back());
  tokens.expect(TokenKind::semicolon);
  type.where_rules = parse_where_clause(site);
  tokens.expect(TokenKind::end_type);
  tokens.expect(TokenKind::semicolon);
  type.source = tokens.since(start);
}

void parse_constant_body(const Site& site) {
  Tokens& tokens = site.tokens;
  const Token name = tokens.expect(TokenKind::name);
  tokens.expect(TokenKind::colon);
  const Type& type = parse_type(tokens);
  tokens.expect(TokenKind::assign);
  Constant& constant = site.draft.contents.constants.add();
  constant.name = tokens.lower_case(name);
  constant.scope = &site.scope;
  constant.type = &type;
  constant.value.expression = &parse_formula(site);
  constant.source = tokens.since(name.text.data());
  site.declare(name, {.constant = &constant});
}

void parse_constant_decl(const Site& site) {
  Tokens& tokens = site.tokens;
  if (!site.keeps_rules()) tokens.skip_to({TokenKind::end_constant});
  while (!at_boundary(tokens)) parse_constant_body(site);
  tokens.expect(TokenKind::end_constant);
  tokens.expect(TokenKind::semicolon);
}

/// The grammar wants interfaces first and constants next. Any order has one meaning, so any will
/// do.
void parse_schema_item(const Site& site) {
  Tokens& tokens = site.tokens;
  if (tokens.at_any({TokenKind::use, TokenKind::reference})) {
    site.draft.interfaces.push_back(parse_interface(tokens));
    site.draft.interfaces.back().into = &site.scope;
  } else if (tokens.accept(TokenKind::constant)) {
    parse_constant_decl(site);
  } else if (!parse_declaration(site)) {
    tokens.fail_expecting("a declaration or END_SCHEMA");
  }
}

void parse_schema_body(const Site& site) {
  Tokens& tokens = site.tokens;
  while (!tokens.at_any({TokenKind::end_schema, TokenKind::schema, TokenKind::end_of_text}) &&
         !site.draft.problems.is_full()) {
    try {
      parse_schema_item(site);
    } catch (const SyntaxError& error) {
      site.draft.problems.error(error.flaw);
      tokens.skip_to({TokenKind::entity, TokenKind::type, TokenKind::function, TokenKind::procedure,
                      TokenKind::rule, TokenKind::subtype_constraint, TokenKind::use,
                      TokenKind::reference, TokenKind::end_schema, TokenKind::schema});
      if (tokens.at(TokenKind::end_of_text)) return;
    }
  }
  tokens.expect(TokenKind::end_schema);
  tokens.expect(TokenKind::semicolon);
}

void parse_schema_decl(Tokens& tokens, Draft& draft) {
  tokens.expect(TokenKind::schema);
  const Token name = tokens.expect(TokenKind::name);
  if (draft.contents.find_scope(name.text) != nullptr) {
    draft.problems.error({Problem::duplicate_name, name.text,
                          fmt::format("schema '{}' is declared twice", name.text)});
  }
  Scope& scope = draft.contents.scopes.add();
  Namespace& names = draft.contents.scope_names.emplace_back();
  scope.name = tokens.lower_case(name);
  scope.source = name.text;
  draft.contents.scope_by_name.try_emplace(scope.name, &scope);
  if (tokens.at(TokenKind::string_literal)) scope.version = string_value(tokens, tokens.take());
  tokens.expect(TokenKind::semicolon);
  parse_schema_body({tokens, draft, scope, names});
}

}  // namespace

void Site::declare(const Token& name, Declaration declaration) const {
  if (!names.bindings.try_emplace(name.symbol, Binding{declaration}).second) {
    draft.problems.error(
        {Problem::duplicate_name, name.text, fmt::format("'{}' is declared twice", name.text)});
  }
}

void Site::report_malformed(const Flaw& flaw) const {
  if (draft.options.refuses_malformed_rules) {
    draft.problems.error(flaw);
  } else {
    draft.problems.warning(flaw);
  }
}

bool at_boundary(const Tokens& tokens) {
  return !tokens.at(TokenKind::name) &&
         tokens.at_any({TokenKind::end_entity, TokenKind::where, TokenKind::derive,
                        TokenKind::inverse, TokenKind::unique, TokenKind::end_type,
                        TokenKind::end_rule, TokenKind::end_constant, TokenKind::entity,
                        TokenKind::type, TokenKind::function, TokenKind::procedure, TokenKind::rule,
                        TokenKind::subtype_constraint, TokenKind::end_schema,
                        TokenKind::end_of_text});
}

void skip_clause(Tokens& tokens) {
  while (!at_boundary(tokens) && tokens.take().kind != TokenKind::semicolon) {
  }
}

std::vector<Name> parse_name_list(Tokens& tokens) {
  std::vector<Name> names;
  tokens.expect(TokenKind::left_paren);
  do {
    names.push_back(tokens.expect(TokenKind::name).text);
  } while (tokens.accept(TokenKind::comma));
  tokens.expect(TokenKind::right_paren);
  return names;
}

Interface parse_interface(Tokens& tokens) {
  Interface interface;
  interface.origin = tokens.take().kind == TokenKind::use ? Origin::used : Origin::referenced;
  tokens.expect(TokenKind::from);
  interface.from = tokens.expect(TokenKind::name).text;
  if (tokens.accept(TokenKind::left_paren)) {
    do {
      const Name name = tokens.expect(TokenKind::name).text;
      const Name alias = tokens.accept(TokenKind::as) ? tokens.expect(TokenKind::name).text : name;
      interface.items.push_back({name, alias});
    } while (tokens.accept(TokenKind::comma));
    tokens.expect(TokenKind::right_paren);
  }
  tokens.expect(TokenKind::semicolon);
  return interface;
}

const Expression& parse_formula(const Site& site) {
  try {
    const Expression& expression = parse_expression(site.tokens);
    site.tokens.expect(TokenKind::semicolon);
    return expression;
  } catch (const SyntaxError& error) {
    site.report_malformed(error.flaw);
    skip_clause(site.tokens);
    return invalid_expression(site.tokens.arena(), error.flaw);
  }
}

std::string parse_rule_label(const Site& site, std::string_view prefix, Labels& labels) {
  Tokens& tokens = site.tokens;
  if (!tokens.at(TokenKind::name) || tokens.peek() != TokenKind::colon) {
    return *labels.insert(fmt::format("{}{}", prefix, labels.size() + 1));
  }
  const Token name = tokens.take();
  tokens.take();
  std::string label(tokens.lower_case(name));
  if (labels.contains(label)) {
    site.draft.problems.warning({Problem::duplicate_name, name.text,
                                 fmt::format("two rules are labelled '{}'", name.text)});
  }
  return *labels.insert(std::move(label));
}

std::vector<WhereRule> parse_where_clause(const Site& site) {
  Tokens& tokens = site.tokens;
  std::vector<WhereRule> rules;
  if (!tokens.accept(TokenKind::where)) return rules;
  if (!site.keeps_rules()) {
    tokens.skip_to({TokenKind::end_entity, TokenKind::end_type});
    return rules;
  }
  Labels labels;
  do {
    WhereRule rule{parse_rule_label(site, "wr", labels)};
    const char* start = tokens.position();
    rule.condition.expression = &parse_formula(site);
    rule.source = tokens.since(start);
    if (rule.source.ends_with(';')) rule.source.remove_suffix(1);
    rules.push_back(std::move(rule));
  } while (!at_boundary(tokens));
  return rules;
}

bool parse_declaration(const Site& site) {
  switch (site.tokens.kind()) {
    case TokenKind::entity:
      parse_entity(site);
      return true;
    case TokenKind::type:
      parse_type_decl(site);
      return true;
    case TokenKind::subtype_constraint:
      parse_subtype_constraint(site);
      return true;
    case TokenKind::function:
    case TokenKind::procedure:
    case TokenKind::rule:
      parse_algorithm(site);
      return true;
    default:
      return false;
  }
}

void parse_file(Draft& draft, const std::string& text) {
  Tokens tokens(text, draft.contents.symbols, draft.contents.arena);
  do {
    try {
      parse_schema_decl(tokens, draft);
    } catch (const SyntaxError& error) {
      draft.problems.error(error.flaw);
      tokens.skip_to({TokenKind::schema});
    }
  } while (!tokens.at(TokenKind::end_of_text) && !draft.problems.is_full());
}

}  // namespace stepdb::express
