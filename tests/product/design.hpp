#pragma once

#include <fmt/format.h>

#include <map>
#include <string>

#include "support/files.hpp"
#include "support/process.hpp"

namespace stepdb::testing {

/// Writes an AP214 model from the names of its parts. Its own instances are numbered from 1000.
class Design {
 public:
  /// Adds an instance and returns "#N".
  std::string add(const std::string& record) {
    std::string name = fmt::format("#{}", next_number_++);
    records_ += fmt::format("{}={};\n", name, record);
    return name;
  }

  /// The part's product_definition, which is added on first mention.
  std::string part(const std::string& id) {
    std::string& definition = parts_[id];
    if (definition.empty()) {
      const std::string product = add(fmt::format("PRODUCT('{0}','{0}',$,(#2))", id));
      const std::string version = add("PRODUCT_DEFINITION_FORMATION('A',$," + product + ')');
      definition = add("PRODUCT_DEFINITION('design',$," + version + ",#3)");
    }
    return definition;
  }

  Design& use(const std::string& parent, const std::string& child, int times = 1) {
    const std::string whole = part(parent);
    const std::string piece = part(child);
    for (int i = 1; i <= times; ++i) {
      add(fmt::format("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{0}','use {0}',$,{1},{2},$)", i, whole,
                      piece));
    }
    return *this;
  }

  /// Says that another file defines the part.
  Design& refer(const std::string& id, const std::string& file) {
    const std::string document = add("DOCUMENT_FILE('" + file + "','',$,#4,'',$)");
    add(fmt::format("APPLIED_DOCUMENT_REFERENCE({},'',({}))", document, part(id)));
    return *this;
  }

  /// Imports it, and `records`, into the folder's repository, whose path it returns.
  std::string import_into(const Scratch& folder, const std::string& name,
                          const std::string& records = "") const {
    stepdb_output({"import", folder.path("parts.db"),
                   folder.write(name + ".stp", step_file(records_ + records))});
    return folder.path("parts.db");
  }

 private:
  std::string records_ =
      "#1=APPLICATION_CONTEXT('design');\n#2=PRODUCT_CONTEXT('',#1,'mechanical');\n"
      "#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');\n"
      "#4=DOCUMENT_TYPE('geometry');\n";
  int next_number_ = 1000;
  std::map<std::string, std::string> parts_;
};

}  // namespace stepdb::testing
