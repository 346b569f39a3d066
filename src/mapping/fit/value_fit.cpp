#include "mapping/fit/value_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "mapping/type_kinds.hpp"
#include "part21/writer.hpp"

namespace stepdb::mapping {
namespace {

using express::DefinedType;
using express::Type;
using express::TypeKind;
using part21::Value;
using part21::ValueKind;
using Misfit = std::optional<std::string>;

Misfit has(const Value& value, std::string_view complaint) {
  std::string text;
  part21::write_value(text, value);
  return fmt::format("has {}, {}", abbreviated(text, 60), complaint);
}

Misfit is_not(const Value& value, const Type& type) {
  return has(value, "where " + express::to_string(type) + " is expected");
}

class Checker {
 public:
  Checker(const express::Schema& schema, Declaration declaration)
      : schema_(schema), declaration_(declaration) {}

  Misfit check(const Value& value, const Type& declared) const {
    const Type& type = express::underlying(declared);
    if (type.kind == TypeKind::generic) return dangling_reference_in(value);
    if (value.is(ValueKind::typed)) return check_typed(value, declared);
    if (value.is(ValueKind::list) && is_list(type)) return check_items(value, type);
    if (!is_of_kind(value, type)) return is_not(value, declared);
    if (value.is(ValueKind::reference) && !value.is_resolved()) return dangling_reference_in(value);
    return std::nullopt;
  }

 private:
  /// The core lists only some of what a protocol puts in its extensible types.
  bool is_open(const Type& type) const {
    return schema_.is_partial() && (type.defined->is_extensible || type.defined->is_open);
  }

  bool is_of_kind(const Value& value, const Type& type) const {
    switch (value.kind()) {
      case ValueKind::real:
        // A NUMBER is written as a real, even where it is redeclared as INTEGER.
        if (type.kind == TypeKind::integer && declaration_ == Declaration::narrowing) {
          return std::trunc(value.real()) == value.real();
        }
        return type.kind == TypeKind::real || type.kind == TypeKind::number;
      case ValueKind::integer:
        return type.kind == TypeKind::integer || type.kind == TypeKind::number ||
               (type.kind == TypeKind::real && declaration_ == Declaration::narrowing);
      case ValueKind::string:
        return type.kind == TypeKind::string;
      case ValueKind::binary:
        return type.kind == TypeKind::binary;
      case ValueKind::enumeration:
        return is_item_of(value.text(), type);
      case ValueKind::reference:
        // One that the REFERENCE section declares may stand for anything.
        if (value.target() == part21::external) return true;
        if (type.kind != TypeKind::select) return may_be_reference(type);
        return !type.defined->selected_entities.empty() || is_open(type);
      case ValueKind::verbatim:
        return true;  // A constant or an outside value; or the reader has reported it.
      default:
        return false;
    }
  }

  bool is_item_of(std::string_view item, const Type& type) const {
    if (is_logical(type)) {
      return item == "T" || item == "F" || (item == "U" && type.kind == TypeKind::logical);
    }
    if (type.kind != TypeKind::enumeration) return false;
    return type.defined->place_of(item) || is_open(type);
  }

  Misfit check_items(const Value& list, const Type& type) const {
    for (const Value& item : list.items()) {
      if (item.is(ValueKind::unset) && type.has_optional_elements) continue;
      if (Misfit misfit = check(item, *type.element)) return misfit;
    }
    return std::nullopt;
  }

  Misfit check_typed(const Value& value, const Type& declared) const {
    const Type& type = express::underlying(declared);
    if (type.kind != TypeKind::select) {
      if (declaration_ == Declaration::narrowing) return check(value.inner(), declared);
      return has(value, "but only a SELECT takes a type's name");
    }
    const DefinedType* named = schema_.find_type(value.type_name());
    if (named == nullptr && is_open(type)) return dangling_reference_in(value);
    if (named == nullptr || !(type.defined->can_hold(*named) || is_open(type))) {
      return has(value, "but " + type.defined->name + " does not select that type");
    }
    return check(value.inner(), *named->type);
  }

  const express::Schema& schema_;
  Declaration declaration_;
};

}  // namespace

Misfit value_misfit(const express::Schema& schema, const Value& value, const Type& type,
                    Declaration declaration) {
  return Checker(schema, declaration).check(value, type);
}

Misfit dangling_reference_in(const Value& value) {
  Misfit misfit;
  part21::for_each_reference(value, [&](const Value& reference) {
    if (!misfit && reference.target() == part21::dangling) {
      misfit = fmt::format("refers to #{}, which the file does not define", reference.number());
    }
  });
  return misfit;
}

}  // namespace stepdb::mapping
