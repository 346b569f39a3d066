#pragma once

#include <map>
#include <string>
#include <vector>

#include "express/schema.hpp"
#include "part21/data_sections.hpp"
#include "part21/reader.hpp"

namespace stepdb::mapping {

/// A part21::Reader whose names mean, throughout the compiled schema, what they mean in the SCHEMA
/// that their DATA section names. Only a file with several such schemas has any name changed.
class RecordReader {
 public:
  /// The arguments must outlive the reader.
  RecordReader(const Input& input, const part21::Survey& survey, const part21::ReadOptions& options,
               const express::Schema& schema);

  /// See part21::Reader.
  bool next(part21::Record& record, Arena& arena);
  const part21::Envelope& envelope() const { return reader_.envelope(); }
  std::vector<Finding> findings() const { return reader_.findings(); }

 private:
  /// What is known of one SCHEMA that governs sections.
  struct Governor {
    const express::Scope* scope = nullptr;
    /// By Scope::index: itself, and those that it interfaces, directly or not.
    std::vector<bool> reaches;
    std::map<std::string, std::string, std::less<>> new_names;
  };

  void enter_section();
  bool needs_qualifier(std::string_view name) const;
  std::string_view new_name(std::string_view name);

  part21::Reader reader_;
  const express::Schema& schema_;
  bool follows_sections_;
  std::size_t sections_entered_ = 0;
  std::map<const express::Scope*, Governor> governors_;
  Governor* governor_ =
      nullptr;  ///< Of the current section, if its schema is among those compiled.
  part21::Renamer renamer_;
};

}  // namespace stepdb::mapping
