#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "base/hash.hpp"
#include "diff/real_classes.hpp"
#include "mapping/population.hpp"

namespace stepdb::diff {

/// An instance of either model: first the old ones, then the new, each in file order.
using Node = std::uint32_t;
constexpr Node no_node = std::numeric_limits<Node>::max();

/// By node: its counterpart in the other model, or no_node.
using Partners = std::vector<Node>;

/// What a schema says about a value. Here that only decides whether the order of a list counts.
class Shape {
 public:
  Shape(const express::Schema& schema, const express::Type* declared)
      : schema_(&schema), type_(declared != nullptr ? &underlying(*declared) : nullptr) {}

  const express::Type* type() const { return type_; }
  bool is_unordered() const {
    return type_ != nullptr &&
           (type_->kind == express::TypeKind::set || type_->kind == express::TypeKind::bag);
  }
  Shape of_items() const { return {*schema_, type_ != nullptr ? type_->element : nullptr}; }
  Shape inside(const part21::Value& typed) const;

 private:
  const express::Schema* schema_;
  const express::Type* type_;  ///< Null where the schema says nothing.
};

struct Field {
  std::string name;  ///< The attribute's; "entity.attribute" where that alone would not tell.
  Hash key = 0;      ///< The same for one attribute in every layout.
  Shape shape;
};

/// How to read the records of one form. Both models read it alike, even if their schemas differ.
struct Layout {
  std::uint32_t kind = 0;  ///< Stands for the type's name. Only instances of one kind can match.
  std::vector<Field> fields;
};

/// The two models under comparison, as one range of nodes.
class Models {
 public:
  Models(const mapping::Population& before, const mapping::Population& after, double tolerance);

  Node size() const { return size_; }
  Node old_count() const { return old_count_; }
  bool is_old(Node node) const { return node < old_count_; }
  /// The node of the first instance in the same model.
  Node base_of(Node node) const { return is_old(node) ? 0 : old_count_; }

  const mapping::Instance& instance(Node node) const {
    return side_of(node).instances[node - base_of(node)];
  }
  const Layout& layout(Node node) const {
    return *side_of(node).layouts[instance(node).type->index];
  }

  /// Where a resolved reference among a node's values leads.
  Node target(Node holder, const part21::Value& reference) const {
    return base_of(holder) + reference.target();
  }
  /// The address behind an external reference; "" for a dangling one.
  std::string_view address(Node holder, const part21::Value& reference) const;

  double tolerance() const { return tolerance_; }
  const RealClasses& real_classes() const { return real_classes_; }

 private:
  struct Side {
    std::span<const mapping::Instance> instances;
    std::vector<const Layout*> layouts;  ///< By InstanceType::index.
    std::map<std::uint64_t, std::string_view> addresses;
  };

  const Side& side_of(Node node) const { return sides_[is_old(node) ? 0 : 1]; }
  void add_layouts(const mapping::Population& before, const mapping::Population& after);
  Side make_side(const mapping::Population& population) const;

  Node old_count_;
  Node size_;
  double tolerance_;
  std::map<std::string_view, Layout> layouts_;  ///< By form.
  std::array<Side, 2> sides_;
  RealClasses real_classes_;
};

}  // namespace stepdb::diff
