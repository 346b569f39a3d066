#include "express/parsing/parser.hpp"

namespace stepdb::express {
namespace {

using Kind = SupertypeExpression::Kind;

SupertypeExpression parse_supertype_expression(Tokens& tokens);

SupertypeExpression parse_supertype_term(Tokens& tokens) {
  const Tokens::Nesting nesting(tokens);
  const char* start = tokens.position();
  SupertypeExpression term;
  if (tokens.accept(TokenKind::left_paren)) {
    term = parse_supertype_expression(tokens);
    tokens.expect(TokenKind::right_paren);
    return term;
  }
  if (tokens.accept(TokenKind::oneof)) {
    term.kind = Kind::one_of;
    tokens.expect(TokenKind::left_paren);
    do {
      term.operands.push_back(parse_supertype_expression(tokens));
    } while (tokens.accept(TokenKind::comma));
    tokens.expect(TokenKind::right_paren);
  } else {
    tokens.expect(TokenKind::name);
  }
  term.source = tokens.since(start);
  return term;
}

/// One operand, or several with `separator` between them.
SupertypeExpression parse_chain(Tokens& tokens, TokenKind separator, Kind kind,
                                SupertypeExpression (*parse_operand)(Tokens&)) {
  const char* start = tokens.position();
  SupertypeExpression first = parse_operand(tokens);
  if (!tokens.at(separator)) return first;
  SupertypeExpression chain{kind};
  chain.operands.push_back(std::move(first));
  while (tokens.accept(separator)) chain.operands.push_back(parse_operand(tokens));
  chain.source = tokens.since(start);
  return chain;
}

SupertypeExpression parse_supertype_factor(Tokens& tokens) {
  return parse_chain(tokens, TokenKind::and_, Kind::and_, parse_supertype_term);
}

SupertypeExpression parse_supertype_expression(Tokens& tokens) {
  return parse_chain(tokens, TokenKind::andor, Kind::and_or, parse_supertype_factor);
}

void parse_subsuper(const Site& site, EntityDraft& draft, Name name) {
  Tokens& tokens = site.tokens;
  draft.entity->is_abstract = tokens.accept(TokenKind::abstract);
  if (tokens.accept(TokenKind::supertype) &&
      (!draft.entity->is_abstract || tokens.at(TokenKind::of))) {
    tokens.expect(TokenKind::of);
    tokens.expect(TokenKind::left_paren);
    site.draft.constraints.push_back({{"", parse_supertype_expression(tokens)}, &site.names, name});
    tokens.expect(TokenKind::right_paren);
  }
  if (tokens.accept(TokenKind::subtype)) {
    tokens.expect(TokenKind::of);
    draft.supertypes = parse_name_list(tokens);
  }
  tokens.expect(TokenKind::semicolon);
}

AttributeName parse_referenced_attribute(Tokens& tokens) {
  AttributeName name;
  if (tokens.accept(TokenKind::self)) {
    tokens.expect(TokenKind::backslash);
    name.entity = tokens.expect(TokenKind::name).text;
    tokens.expect(TokenKind::dot);
  }
  name.attribute = tokens.expect(TokenKind::name).text;
  return name;
}

struct AttributeDecl {
  AttributeName declared;
  Name name;  ///< What it is called from here on.
};

AttributeDecl parse_attribute_decl(Tokens& tokens) {
  const AttributeName declared = parse_referenced_attribute(tokens);
  const bool is_renamed = !declared.entity.empty() && tokens.accept_word("renamed");
  return {declared, is_renamed ? tokens.expect(TokenKind::name).text : declared.attribute};
}

AttributeName parse_inverse_target(Tokens& tokens) {
  tokens.expect(TokenKind::for_);
  const Name first = tokens.expect(TokenKind::name).text;
  if (!tokens.accept(TokenKind::dot)) return {{}, first};
  return {first, tokens.expect(TokenKind::name).text};
}

/// The productions explicit_attr, derived_attr and inverse_attr.
void parse_attribute(const Site& site, EntityDraft& draft, AttributeKind kind) {
  Tokens& tokens = site.tokens;
  const char* start = tokens.position();
  std::vector<AttributeDecl> declarations;
  do {
    declarations.push_back(parse_attribute_decl(tokens));
  } while (kind == AttributeKind::explicit_ && tokens.accept(TokenKind::comma));
  tokens.expect(TokenKind::colon);
  const bool is_optional = kind == AttributeKind::explicit_ && tokens.accept(TokenKind::optional);
  const Type& type = parse_type(tokens);

  Formula derivation;
  AttributeName inverse_of;
  if (kind == AttributeKind::derived) {
    tokens.expect(TokenKind::assign);
    if (site.keeps_rules()) {
      derivation.expression = &parse_formula(site);
    } else {
      skip_clause(tokens);
    }
  } else {
    if (kind == AttributeKind::inverse) inverse_of = parse_inverse_target(tokens);
    tokens.expect(TokenKind::semicolon);
  }

  Schema::Contents& contents = site.draft.contents;
  for (const AttributeDecl& declaration : declarations) {
    Attribute& attribute = contents.attributes.add();
    attribute.symbol = contents.symbols.intern(declaration.name);
    attribute.name = contents.symbols.name_of(attribute.symbol);
    attribute.kind = kind;
    attribute.owner = draft.entity;
    attribute.type = &type;
    attribute.is_optional = is_optional;
    attribute.original = &attribute;
    attribute.derivation = derivation;
    attribute.source = tokens.since(start);
    draft.entity->attributes.push_back(&attribute);
    draft.attributes.push_back({&attribute, declaration.declared, inverse_of});
  }
}

void parse_attributes(const Site& site, EntityDraft& draft, AttributeKind kind) {
  while (!at_boundary(site.tokens)) {
    try {
      parse_attribute(site, draft, kind);
    } catch (const SyntaxError& error) {
      site.draft.problems.error(error.flaw);
      skip_clause(site.tokens);
    }
  }
}

void parse_unique_rule(const Site& site, EntityDraft& draft, Labels& labels) {
  Tokens& tokens = site.tokens;
  UniqueRule rule{parse_rule_label(site, "ur", labels)};
  const char* start = tokens.position();
  std::vector<AttributeName> attributes;
  try {
    do {
      attributes.push_back(parse_referenced_attribute(tokens));
    } while (tokens.accept(TokenKind::comma));
    rule.source = tokens.since(start);
    tokens.expect(TokenKind::semicolon);
  } catch (const SyntaxError& error) {
    site.report_malformed(error.flaw);
    skip_clause(tokens);
    attributes.clear();
    rule.source = tokens.since(start);
  }
  draft.entity->unique_rules.push_back(std::move(rule));
  draft.unique_rules.push_back(std::move(attributes));
}

void parse_entity_body(const Site& site, EntityDraft& draft) {
  Tokens& tokens = site.tokens;
  parse_attributes(site, draft, AttributeKind::explicit_);
  if (tokens.accept(TokenKind::derive)) parse_attributes(site, draft, AttributeKind::derived);
  if (tokens.accept(TokenKind::inverse)) parse_attributes(site, draft, AttributeKind::inverse);
  if (tokens.accept(TokenKind::unique)) {
    if (!site.keeps_rules()) tokens.skip_to({TokenKind::end_entity});
    Labels labels;
    while (!at_boundary(tokens)) parse_unique_rule(site, draft, labels);
  }
  draft.entity->where_rules = parse_where_clause(site);
}

}  // namespace

void parse_entity(const Site& site) {
  Tokens& tokens = site.tokens;
  const char* start = tokens.take().text.data();
  const Token name = tokens.expect(TokenKind::name);
  Entity& entity = site.draft.contents.entities.add();
  entity.name = tokens.lower_case(name);
  entity.scope = &site.scope;
  entity.source = tokens.since(start);
  site.declare(name, {.entity = &entity});
  site.draft.entities.push_back({&entity, &site.names});
  EntityDraft& draft = site.draft.entities.back();

  parse_subsuper(site, draft, name.text);
  parse_entity_body(site, draft);
  tokens.expect(TokenKind::end_entity);
  tokens.expect(TokenKind::semicolon);
  entity.source = tokens.since(start);
}

void parse_subtype_constraint(const Site& site) {
  Tokens& tokens = site.tokens;
  tokens.take();
  ConstraintDraft draft{{}, &site.names};
  draft.constraint.name = tokens.lower_case(tokens.expect(TokenKind::name));
  tokens.expect(TokenKind::for_);
  draft.entity = tokens.expect(TokenKind::name).text;
  tokens.expect(TokenKind::semicolon);
  if (tokens.accept(TokenKind::abstract)) {
    draft.is_abstract = true;
    tokens.expect(TokenKind::supertype);
    tokens.expect(TokenKind::semicolon);
  }
  if (tokens.accept_word("total_over")) {
    draft.total_over = parse_name_list(tokens);
    tokens.expect(TokenKind::semicolon);
  }
  if (!tokens.at(TokenKind::end_subtype_constraint)) {
    draft.constraint.expression = parse_supertype_expression(tokens);
    tokens.expect(TokenKind::semicolon);
  }
  tokens.expect(TokenKind::end_subtype_constraint);
  tokens.expect(TokenKind::semicolon);
  site.draft.constraints.push_back(std::move(draft));
}

}  // namespace stepdb::express
