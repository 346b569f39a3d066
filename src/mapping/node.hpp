#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "mapping/population.hpp"

namespace stepdb::mapping {

/// A value of a population, read by the names of entities and attributes, so that the same code
/// serves the core and every published schema. A file may hold anything anywhere, so nothing here
/// throws: what is missing, dangling or of another type is an empty Node, and so is all that is
/// read from that. The type's name around a value, as in LENGTH_MEASURE(1.), is looked through.
class Node {
 public:
  Node() = default;
  /// An instance; empty for an index that the population lacks.
  Node(const Population& population, Index index);
  Node(const Population& population, const part21::Value& value);

  /// Whether it is an instance, and not a plain value or nothing.
  explicit operator bool() const { return index_ != part21::dangling; }
  /// Whether the file has `$` here, or no value at all.
  bool is_unset() const { return !*this && (!value_ || value_->is(part21::ValueKind::unset)); }

  /// These three are for an instance only.
  Index index() const { return index_; }
  const Instance& instance() const { return population_->instances[index_]; }
  std::uint64_t number() const { return instance().number; }

  /// Whether it is an instance of this entity, named in lower case, or of a subtype.
  bool is(std::string_view entity) const;

  /// An explicit attribute, by the name of its first declaration.
  Node operator[](std::string_view attribute) const;
  /// The same, where two of an instance's entities may each declare one of that name.
  Node of(std::string_view entity, std::string_view attribute) const;

  /// The elements of an aggregate.
  std::vector<Node> items() const;
  /// How many those are.
  std::size_t size() const { return has(part21::ValueKind::list) ? value_->items().size() : 0; }
  /// A REAL or an INTEGER.
  std::optional<double> real() const;
  std::optional<std::int64_t> integer() const;
  /// .T. or .F.
  std::optional<bool> flag() const;
  /// A string, or an enumeration's item in upper case; "" for anything else.
  std::string_view text() const;
  /// The number in a reference to an entry of the REFERENCE section.
  std::optional<std::uint64_t> external_number() const;
  /// The name around a typed value, in upper case; "" if it has none.
  std::string_view type_name() const { return type_name_; }

 private:
  bool has(part21::ValueKind kind) const { return value_ != nullptr && value_->is(kind); }

  const Population* population_ = nullptr;
  const part21::Value* value_ = nullptr;
  std::string_view type_name_;
  Index index_ = part21::dangling;
};

/// The instances of an entity, its subtypes included, in file order.
std::vector<Node> instances_of(const Population& population, std::string_view entity);

/// Finds instances by their types, in file order. A large model is mostly geometry, which this
/// passes over once and not for each question. It finds no instance that has no values.
class Extents {
 public:
  explicit Extents(const Population& population);

  const Population& population() const { return population_; }

  /// Those of an entity, its subtypes included.
  std::vector<Node> of(std::string_view entity) const;
  std::vector<Node> where(const std::function<bool(const InstanceType&)>& is_wanted) const;

 private:
  const Population& population_;
  std::vector<std::vector<Index>> by_type_;
};

}  // namespace stepdb::mapping
