#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace stepdb::part21 {

/// The fields of FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, decoded; empty where missing.
struct Header {
  std::vector<std::string> description;
  std::string implementation_level;
  std::string name;
  std::string time_stamp;
  std::vector<std::string> author;
  std::vector<std::string> organization;
  std::string preprocessor_version;
  std::string originating_system;
  std::string authorization;
  std::vector<std::string> schemas;
};

struct DataSection {
  std::string parameters;  ///< What follows DATA, such as "('a',('SCHEMA'))"; usually empty.
  std::uint64_t instance_count = 0;

  bool operator==(const DataSection&) const = default;
};

/// All of a file but its instances, as ASCII Part 21 text that is ready to be written again.
struct Envelope {
  std::string header;      ///< The records between HEADER; and ENDSEC;, a line each.
  std::string anchors;     ///< The whole ANCHOR section, or "".
  std::string references;  ///< The whole REFERENCE section, or "".
  std::vector<DataSection> sections;
  std::string signatures;  ///< The SIGNATURE sections, or "".

  bool operator==(const Envelope&) const = default;
};

}  // namespace stepdb::part21
