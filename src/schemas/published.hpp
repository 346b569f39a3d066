#pragma once

#include <span>
#include <string>
#include <string_view>

#include "express/schema.hpp"

// What is known about published schemas: how files name them, their editions, and where they are.

namespace stepdb::schemas {

/// One entry of a FILE_SCHEMA, or a SCHEMA's own name.
struct SchemaName {
  std::string name;           ///< In lower case, without the object identifier.
  std::string_view protocol;  ///< "ap214", "ifc4" and so on, however it was spelt; or "".
  int edition = 0;            ///< Of AP242, if the object identifier tells it.
};

SchemaName parse_schema_name(std::string_view written);

/// IFC4X1 and IFC4X2 lie between two protocols, and either may fit a file better. This is the one
/// that `name.protocol` is not; "" for a name that belongs to just one.
std::string_view second_protocol_of(const SchemaName& name);

/// Which edition of AP242 a text is, by what it declares: all four have one name and no version.
int ap242_edition_of(const express::Source& source);

struct PublishedSchema {
  std::string_view name;  ///< What `schema fetch` takes.
  std::string_view protocol;
  std::string_view title;
  std::string_view path;  ///< Under `published_schemas_site`: owner, repository, commit and file.
  std::string_view sha256;
};

constexpr std::string_view published_schemas_site = "https://raw.githubusercontent.com";

std::span<const PublishedSchema> published_schemas();

/// Any other name is a wrong call.
const PublishedSchema& published_schema_named(std::string_view name);
/// Null if none has this SHA-256.
const PublishedSchema* published_schema_with_digest(std::string_view digest);

/// The one to fetch for a file that names `wanted`: its edition, else the newest. Null if none is.
const PublishedSchema* published_schema_for(const SchemaName& wanted);

}  // namespace stepdb::schemas
