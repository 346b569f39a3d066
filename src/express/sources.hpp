#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "express/schema.hpp"

// Finding the files that a schema needs, without compiling any.

namespace stepdb::express {

/// What a SCHEMA declaration says before its first type or entity. Names are in lower case.
struct SchemaHeading {
  std::string name;
  std::string version;
  std::vector<std::string> interfaced;  ///< The schemas of its USE FROM and REFERENCE FROM.
};

/// Every SCHEMA in a file's bytes; none if it is not EXPRESS. About 2 ms a megabyte.
std::vector<SchemaHeading> headings_in(std::string_view bytes);

struct SchemaFile {
  std::string path;
  std::vector<SchemaHeading> schemas;
};

/// The EXPRESS files (.exp or .express, in any letter case) in and below a folder, in path order.
std::vector<SchemaFile> scan_folder(const std::string& folder);

/// The file at `path`, then those of `available` that it interfaces, directly or not. Where several
/// declare a name, one in the folder of the file that asks is preferred, then the first. A schema
/// that none declares is left for the compiler to report.
std::vector<Source> gather_file(const std::string& path, const std::vector<SchemaFile>& available);

/// The same, looking beside the file, and only if it interfaces a schema that it does not hold.
std::vector<Source> gather_file(const std::string& path);

/// The same for the files that declare `names`, in any letter case. Empty if one of them is
/// missing.
std::vector<Source> gather_schemas(const std::vector<std::string>& names,
                                   const std::vector<SchemaFile>& available);

/// All that a path holds, as the sets of sources that compile together: a file with what it
/// interfaces, or a folder's files in groups that interfaces connect. Throws if there is none.
std::vector<std::vector<Source>> gather_groups(const std::string& path);

}  // namespace stepdb::express
