#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "schemas/published.hpp"
#include "schemas/schema_finder.hpp"

namespace stepdb::schemas {

/// A schema that a file might be read under. It is loaded and compiled only when asked.
class SchemaCandidate {
 public:
  using Loader = std::function<std::vector<express::Source>()>;

  /// `origin` is what messages call it.
  SchemaCandidate(std::string_view schema_name, std::string origin, Loader load);

  const SchemaName& name() const { return name_; }
  const std::string& origin() const { return origin_; }
  /// Of AP242; 0 for any other schema.
  int edition();
  /// At least as deep as `depth`. Throws if the schema has errors.
  std::shared_ptr<const express::Schema> compiled(express::Depth depth);

 private:
  SchemaName name_;
  std::string origin_;
  Loader load_;
  std::optional<int> edition_;
  std::shared_ptr<const express::Schema> schema_;
};

/// The schemas in one place, which is looked through only when first asked.
class SchemaShelf {
 public:
  /// A folder that does not exist is empty.
  explicit SchemaShelf(std::string folder, std::vector<KeptSchema> kept = {});

  /// Those that one of `wanted` names or, failing that, are of its protocol.
  std::vector<SchemaCandidate*> matching(const std::vector<SchemaName>& wanted);

 private:
  void look();
  /// The schemas of `wanted` as one, or null if one of them is missing.
  SchemaCandidate* all_together(const std::vector<SchemaName>& wanted);

  std::string folder_;
  std::vector<KeptSchema> kept_;
  bool has_looked_ = false;
  std::vector<express::SchemaFile> files_;
  std::vector<SchemaCandidate> candidates_;
  std::map<std::vector<std::string>, SchemaCandidate> combinations_;
};

}  // namespace stepdb::schemas
