#include "express/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "express/parsing/parser.hpp"
#include "express/resolving/resolver.hpp"

namespace stepdb::express {
namespace {

std::string no_such_schema(const Schema::Contents& contents, std::string_view name) {
  std::vector<std::string> names;
  for (const Scope* scope : contents.scopes.list()) names.push_back(scope->name);
  return fmt::format("there is no schema '{}'{}", name, did_you_mean(to_lower(name), names));
}

bool choose_main_scope(Draft& draft) {
  Schema::Contents& contents = draft.contents;
  const std::string& wanted = draft.options.main_schema;
  if (contents.scopes.list().empty()) {
    if (contents.sources.empty()) draft.problems.error({Problem::no_schema, {}, "no EXPRESS file"});
    return false;
  }
  contents.main_scope =
      wanted.empty() ? contents.scopes.list().front() : contents.find_scope(wanted);
  if (contents.main_scope != nullptr) return true;
  draft.problems.error({Problem::missing_schema, {}, no_such_schema(contents, wanted)});
  return false;
}

void run_passes(Draft& draft) {
  for (const Source& source : draft.contents.sources) {
    parse_file(draft, draft.contents.texts.emplace_back(text_of_file(source.bytes)));
  }
  if (!choose_main_scope(draft)) return;
  check_declared_sizes(draft);
  resolve_interfaces(draft);
  resolve_types(draft);
  resolve_entities(draft);
  // Declarations with errors would make false warnings out of sound rules.
  if (!draft.problems.has_errors()) resolve_bodies(draft);
  qualify_rival_names(draft.contents);
}

Error as_error(Failure failure, const Diagnostic& diagnostic, const std::string& addition = "") {
  return {failure, diagnostic.code, diagnostic.message + addition, diagnostic.location};
}

struct ExpressionStorage {
  std::string text;
  SymbolTable symbols;
  Arena arena;
};

const Namespace& names_of(const Schema::Contents& contents, std::string_view scope_name) {
  if (scope_name.empty()) return contents.all_names;
  if (const Scope* scope = contents.find_scope(scope_name))
    return contents.scope_names[scope->index];
  throw Error(Failure::usage, code_of(Problem::missing_schema),
              no_such_schema(contents, scope_name));
}

}  // namespace

Compilation compile(std::vector<Source> sources, const CompileOptions& options) {
  auto contents = std::make_unique<Schema::Contents>();
  contents->sources = std::move(sources);
  contents->is_partial = options.is_partial;
  contents->has_rules = options.depth == Depth::everything;
  Draft draft{*contents, options};
  try {
    run_passes(draft);
  } catch (const Oversize& oversize) {
    draft.problems.error(oversize.flaw);
  }

  Compilation compilation{nullptr, draft.problems.diagnostics(contents->locators())};
  if (!draft.problems.has_errors()) {
    compilation.schema = std::make_shared<const Schema>(std::move(contents));
  }
  return compilation;
}

std::shared_ptr<const Schema> compile_or_throw(std::vector<Source> sources,
                                               const CompileOptions& options) {
  Compilation compilation = compile(std::move(sources), options);
  if (compilation.schema) return compilation.schema;
  std::vector<Diagnostic>& errors = compilation.diagnostics;
  std::erase_if(errors, [](const Diagnostic& each) { return each.severity != Severity::error; });
  const std::string others = fmt::format(" (and {}, which 'schema check' lists)",
                                         counted(errors.size() - 1, "more error"));
  throw as_error(Failure::refused, errors.front(), errors.size() > 1 ? others : "");
}

CompiledExpression compile_expression(const Schema& schema, std::string_view text,
                                      std::string_view scope_name, const Entity* self) {
  const Schema::Contents& contents = schema.contents();
  const Surroundings around{
      .names = &names_of(contents, scope_name), .entity = self, .is_ad_hoc = true};
  const auto storage = std::make_shared<ExpressionStorage>(
      ExpressionStorage{well_formed(text), contents.symbols.extension()});
  Problems problems;
  Formula formula;
  try {
    Tokens tokens(storage->text, storage->symbols, storage->arena);
    formula.expression = &parse_expression(tokens);
    tokens.accept(TokenKind::semicolon);
    tokens.expect(TokenKind::end_of_text);
    Resolver resolver(contents, storage->arena, problems, around);
    resolver.resolve(*formula.expression);
    formula.frame_size = resolver.frame_size();
  } catch (const SyntaxError& error) {
    problems.error(error.flaw);
  }
  const std::vector<Diagnostic> flaws = problems.diagnostics({{"expression", storage->text}});
  if (!flaws.empty()) throw as_error(Failure::usage, flaws.front());
  return {formula, storage};
}

}  // namespace stepdb::express
