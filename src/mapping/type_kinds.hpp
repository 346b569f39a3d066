#pragma once

#include "express/schema.hpp"

// Families of underlying types that Part 21 writes alike.

namespace stepdb::mapping {

/// Written as a list.
inline bool is_list(const express::Type& type) {
  return express::is_aggregate(type.kind);
}

/// Written as a reference or as a typed value.
inline bool is_choice(const express::Type& type) {
  return type.kind == express::TypeKind::select || type.kind == express::TypeKind::generic;
}

inline bool may_be_reference(const express::Type& type) {
  return type.kind == express::TypeKind::entity || type.kind == express::TypeKind::generic_entity ||
         is_choice(type);
}

/// Written as .T., .F. or .U.
inline bool is_logical(const express::Type& type) {
  return type.kind == express::TypeKind::boolean || type.kind == express::TypeKind::logical;
}

}  // namespace stepdb::mapping
