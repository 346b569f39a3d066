#include "express/resolving/resolver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace stepdb::express {
namespace {

using Known = Resolver::Known;

struct BuiltinSignature {
  std::string_view name;
  std::size_t parameter_count;
};

// In the order of Builtin.
constexpr auto builtins = std::to_array<BuiltinSignature>(
    {{"abs", 1},     {"acos", 1},    {"asin", 1},     {"atan", 2},         {"blength", 1},
     {"cos", 1},     {"exists", 1},  {"exp", 1},      {"format", 2},       {"hibound", 1},
     {"hiindex", 1}, {"length", 1},  {"lobound", 1},  {"log", 1},          {"log2", 1},
     {"log10", 1},   {"loindex", 1}, {"nvl", 2},      {"odd", 1},          {"rolesof", 1},
     {"sin", 1},     {"sizeof", 1},  {"sqrt", 1},     {"tan", 1},          {"typeof", 1},
     {"usedin", 2},  {"value", 1},   {"value_in", 2}, {"value_unique", 1}, {"insert", 3},
     {"remove", 2}});
static_assert(builtins.size() == static_cast<std::size_t>(Builtin::remove) + 1);

std::optional<Builtin> find_builtin(std::string_view name, AlgorithmKind kind) {
  for (std::size_t i = 0; i < builtins.size(); ++i) {
    const auto builtin = static_cast<Builtin>(i);
    const bool is_procedure = builtin >= Builtin::insert;
    if (builtins[i].name == name && is_procedure == (kind == AlgorithmKind::procedure)) {
      return builtin;
    }
  }
  return std::nullopt;
}

Known known_as(const Type* type) {
  if (type == nullptr) return {};
  const Type& base = underlying(*type);
  return {&base, base.entity};
}

Known element_of(const Known& aggregate) {
  if (aggregate.is_extent) return {nullptr, aggregate.entity};
  return known_as(aggregate.type == nullptr ? nullptr : aggregate.type->element);
}

/// The name that a node starts or ends with, as it was written.
Name leading_name(const Expression& node) {
  return node.source.substr(0, node.text.size());
}

Name trailing_name(const Expression& node) {
  return node.source.substr(node.source.size() - node.text.size());
}

std::size_t count_first_declared(const Entity& entity) {
  return std::count_if(entity.attributes.begin(), entity.attributes.end(), [](const auto* each) {
    return each->kind == AttributeKind::explicit_ && each->original == each;
  });
}

bool is_in_rule(const Algorithm* algorithm) {
  while (algorithm != nullptr && algorithm->parent != nullptr) algorithm = algorithm->parent;
  return algorithm != nullptr && algorithm->kind == AlgorithmKind::rule;
}

bool is_qualifier(ExpressionKind kind) {
  return kind == ExpressionKind::attribute || kind == ExpressionKind::group ||
         kind == ExpressionKind::index || kind == ExpressionKind::slice;
}

}  // namespace

Resolver::Resolver(const Schema::Contents& contents, Arena& arena, Problems& problems,
                   const Surroundings& surroundings)
    : contents_(contents),
      arena_(arena),
      problems_(problems),
      around_(surroundings),
      frame_size_(around_.algorithm == nullptr ? 0 : around_.algorithm->frame_size) {}

Known Resolver::resolve(const Expression& expression) {
  Expression& node = edit(expression);
  // One level is kept for the SELF that a bare attribute name gets.
  if (height_ + 2 >= max_expression_height && !node.operands.empty()) {
    return reject(node,
                  {Problem::too_deep, node.source,
                   fmt::format("deeper than the limit of {} operations", max_expression_height)});
  }
  ++height_;
  const Known known = resolve_node(node);
  --height_;
  return known;
}

void Resolver::resolve_procedure_call(const Expression& call) {
  resolve_call(edit(call), AlgorithmKind::procedure);
}

Known Resolver::resolve_target(const Expression& target) {
  const Known known = resolve(target);
  const Expression* root = &target;
  while (is_qualifier(root->kind)) root = root->operands.front();
  if (root->kind == ExpressionKind::variable || root->kind == ExpressionKind::outer_variable) {
    return known;
  }
  if (root->kind == ExpressionKind::invalid) {
    edit(target) = *root;
    return {};
  }
  return reject(edit(target), {Problem::wrong_kind, root->source,
                               fmt::format("'{}' is not a variable", one_line(root->source))});
}

void Resolver::enter(const Variable& variable, Known known) {
  edit(variable).slot = frame_size_++;
  edit(variable).owner = around_.algorithm;
  variables_.push_back({&variable, known});
}

Expression& Resolver::flawed(const Flaw& flaw) {
  problems_.warning(flaw);
  return invalid_expression(arena_, flaw);
}

Known Resolver::reject(Expression& node, const Flaw& flaw) {
  const std::string_view source = node.source;
  node = flawed(flaw);
  node.source = source;
  return {};
}

Known Resolver::resolve_node(Expression& node) {
  switch (node.kind) {
    case ExpressionKind::name:
      return resolve_name(node);
    case ExpressionKind::self:
      return resolve_self(node);
    case ExpressionKind::call:
      return resolve_call(node, AlgorithmKind::function);
    case ExpressionKind::attribute:
      return resolve_attribute(node);
    case ExpressionKind::group:
      return resolve_group(node);
    case ExpressionKind::query:
      return resolve_query(node);
    case ExpressionKind::index: {
      const Known aggregate = resolve(node.operand(0));
      resolve(node.operand(1));
      return element_of(aggregate);
    }
    case ExpressionKind::instance:
      if (around_.is_ad_hoc) return {};
      return reject(node, {Problem::misplaced, node.source, "a schema cannot name an instance"});
    default:
      resolve_operands(node);
      return {};
  }
}

void Resolver::resolve_operands(const Expression& node) {
  for (const Expression* operand : node.operands) resolve(*operand);
}

Resolver::Visible Resolver::find_variable(Symbol symbol) const {
  const auto innermost =
      std::find_if(variables_.rbegin(), variables_.rend(),
                   [&](const Visible& each) { return each.variable->symbol == symbol; });
  if (innermost != variables_.rend()) return *innermost;
  for (const Algorithm* owner = around_.algorithm; owner != nullptr; owner = owner->parent) {
    for (const auto* variables : {&owner->locals, &owner->parameters}) {
      for (const Variable* variable : *variables) {
        if (variable->symbol == symbol) return {variable, known_as(variable->type)};
      }
    }
  }
  return {};
}

Known Resolver::resolve_name(Expression& node) {
  if (const Visible found = find_variable(node.symbol); found.variable != nullptr) {
    const bool is_own = found.variable->owner == around_.algorithm;
    node.kind = is_own ? ExpressionKind::variable : ExpressionKind::outer_variable;
    node.variable = found.variable;
    return found.known;
  }
  const Attribute* attribute =
      around_.entity == nullptr ? nullptr : around_.entity->find_attribute(node.symbol);
  if (attribute == nullptr) return resolve_declared_name(node);

  auto& self = create<Expression>(arena_);
  self.kind = ExpressionKind::self;
  self.source = node.source.substr(0, 0);
  const Expression* const operand = &self;
  node.kind = ExpressionKind::attribute;
  node.operands = arena_.copy(std::span(&operand, 1));
  node.attribute = attribute;
  return known_as(attribute->type);
}

/// An enumeration item may share its name with an entity, a type or a function, and then yields
/// only to what can be a value here.
Known Resolver::resolve_declared_name(Expression& node) {
  const Declaration found = around_.names->find(node.symbol);
  if (found.constant != nullptr) {
    node.kind = ExpressionKind::constant;
    node.constant = found.constant;
    return known_as(found.constant->type);
  }
  const auto item = contents_.enumeration_of_item.find(node.symbol);
  const bool is_item = item != contents_.enumeration_of_item.end();
  if (found.entity != nullptr && (around_.is_ad_hoc || is_in_rule(around_.algorithm))) {
    const auto is_listed = [&] {
      const std::vector<const Entity*>& listed = around_.algorithm->extents;
      return std::find(listed.begin(), listed.end(), found.entity) != listed.end();
    };
    if (!is_item || around_.is_ad_hoc || is_listed()) {
      node.kind = ExpressionKind::extent;
      node.entity = found.entity;
      return {nullptr, found.entity, true};
    }
  }
  if (found.algorithm != nullptr && (!is_item || found.algorithm->parameters.empty())) {
    return resolve_call(node, AlgorithmKind::function);
  }
  if (!is_item) return reject(node, not_found(contents_, *around_.names, node.source, "a value"));
  node.kind = ExpressionKind::enumeration;
  node.defined = item->second;
  return known_as(node.defined->type);
}

Known Resolver::resolve_self(Expression& node) {
  if (around_.entity != nullptr) return {nullptr, around_.entity};
  if (around_.type != nullptr) return known_as(around_.type->type);
  return reject(node, {Problem::misplaced, node.source, "SELF stands outside an entity or a type"});
}

bool Resolver::has_arguments(Expression& call, std::size_t count) {
  if (call.operands.size() == count) return true;
  reject(call, {Problem::argument_count, call.source,
                fmt::format("'{}' takes {}, not {}", leading_name(call), counted(count, "argument"),
                            call.operands.size())});
  return false;
}

Known Resolver::resolve_call(Expression& node, AlgorithmKind wanted) {
  resolve_operands(node);
  if (const std::optional<Builtin> builtin = find_builtin(node.text, wanted)) {
    node.kind = ExpressionKind::builtin;
    node.builtin = *builtin;
    has_arguments(node, builtins[static_cast<std::size_t>(*builtin)].parameter_count);
    return {};
  }
  const bool wants_value = wanted == AlgorithmKind::function;
  const Declaration found = around_.names->find(node.symbol);
  if (found.entity != nullptr && wants_value) return resolve_constructor(node, *found.entity);
  if (found.algorithm == nullptr || found.algorithm->kind != wanted) {
    return reject(node, not_found(contents_, *around_.names, leading_name(node),
                                  wants_value ? "a function or an entity" : "a procedure"));
  }
  if (is_spoiled(*found.algorithm)) {
    // Its flaw has been reported, and its parameters may not all have been read.
    node = *found.algorithm->body.front()->value;
    return {};
  }
  if (!has_arguments(node, found.algorithm->parameters.size())) return {};
  node.kind = ExpressionKind::call;
  node.algorithm = found.algorithm;
  return known_as(found.algorithm->result);
}

Known Resolver::resolve_constructor(Expression& node, const Entity& entity) {
  std::size_t in_lineage = 0;
  for (const Entity* ancestor : entity.lineage) in_lineage += count_first_declared(*ancestor);
  if (node.operands.size() != in_lineage && !has_arguments(node, count_first_declared(entity))) {
    return {};
  }
  node.kind = ExpressionKind::constructor;
  node.entity = &entity;
  return {nullptr, &entity};
}

/// `enumeration.item`, unless a variable or an attribute that can have attributes hides the type.
bool Resolver::resolve_qualified_item(Expression& node) {
  const Expression& prefix = node.operand(0);
  if (prefix.kind != ExpressionKind::name || !contents_.enumeration_of_item.contains(node.symbol)) {
    return false;
  }
  const DefinedType* type = around_.names->find(prefix.symbol).type;
  if (type == nullptr || underlying(*type->type).kind != TypeKind::enumeration) return false;
  const std::vector<std::string>& items = underlying(*type->type).defined->items;
  if (std::find(items.begin(), items.end(), node.text) == items.end()) return false;
  if (find_variable(prefix.symbol).known.entity != nullptr) return false;
  if (around_.entity != nullptr) {
    const Attribute* hiding = around_.entity->find_attribute(prefix.symbol);
    if (hiding != nullptr && known_as(hiding->type).entity != nullptr) return false;
  }
  node.kind = ExpressionKind::enumeration;
  node.operands = {};
  node.defined = type;
  return true;
}

Known Resolver::resolve_attribute(Expression& node) {
  if (resolve_qualified_item(node)) return known_as(node.defined->type);
  const Known object = resolve(node.operand(0));
  const bool is_instance = object.entity != nullptr && !object.is_extent;
  node.attribute = is_instance ? object.entity->find_attribute(node.symbol) : nullptr;
  if (node.attribute != nullptr) return known_as(node.attribute->type);
  // The object may be of a subtype, or of a complex type, that has the attribute.
  const std::vector<bool>& is_attribute = contents_.is_attribute_name;
  if (node.symbol < is_attribute.size() && is_attribute[node.symbol]) return {};
  if (node.operand(0).kind == ExpressionKind::invalid) {
    node = node.operand(0);
    return {};
  }
  return reject(node, {Problem::undefined_name, trailing_name(node),
                       fmt::format("no entity has an attribute '{}'", trailing_name(node))});
}

Known Resolver::resolve_group(Expression& node) {
  resolve(node.operand(0));
  node.entity = around_.names->find(node.symbol).entity;
  // A supertype of an interfaced entity comes with it, named or not.
  if (node.entity == nullptr) node.entity = contents_.all_names.find(node.symbol).entity;
  if (node.entity != nullptr) return {nullptr, node.entity};
  return reject(node, not_found(contents_, *around_.names, trailing_name(node), "an entity"));
}

Known Resolver::resolve_query(Expression& node) {
  const Known source = resolve(node.operand(0));
  enter(*node.variable, element_of(source));
  resolve(node.operand(1));
  leave();
  return source;
}

}  // namespace stepdb::express
