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

  /// A representation of `items`, in a context of its own whose length unit has this SI prefix.
  std::string representation(const std::string& items, const std::string& prefix = ".MILLI.") {
    const std::string unit = add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(" + prefix + ",.METRE.))");
    const std::string context =
        add("(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((" + unit +
            "))REPRESENTATION_CONTEXT('',''))");
    return add(fmt::format("SHAPE_REPRESENTATION('',({}),{})", items, context));
  }

  /// The product_definition_shape of a part's definition or of a usage, added on first mention.
  std::string shape_of(const std::string& subject) {
    std::string& shape = shapes_[subject];
    if (shape.empty()) shape = add("PRODUCT_DEFINITION_SHAPE('',$," + subject + ')');
    return shape;
  }

  /// States `stated` as the shape of `subject`, and returns it.
  std::string state(const std::string& subject, const std::string& stated) {
    add(fmt::format("SHAPE_DEFINITION_REPRESENTATION({},{})", shape_of(subject), stated));
    return stated;
  }

  std::string ball(double radius) {
    const std::string centre = add("CARTESIAN_POINT('',(0.,0.,0.))");
    return add("CSG_SOLID(''," + add(fmt::format("SPHERE('',{:.6f},{})", radius, centre)) + ')');
  }

  /// At `x` along the x axis, and turned so that its own x axis is `towards`.
  std::string placement(double x, const std::string& towards = "1.,0.,0.") {
    const std::string origin = add(fmt::format("CARTESIAN_POINT('',({:.6f},0.,0.))", x));
    const std::string axis = add("DIRECTION('',(" + towards + "))");
    return add(fmt::format("AXIS2_PLACEMENT_3D('',{},$,{})", origin, axis));
  }

  std::string mapped(const std::string& source, const std::string& target) {
    const std::string map = add(fmt::format("REPRESENTATION_MAP({},{})", placement(0), source));
    return add(fmt::format("MAPPED_ITEM('',{},{})", map, target));
  }

  /// One use of a definition in another.
  std::string usage(const std::string& parent, const std::string& child, const std::string& name) {
    return add(fmt::format("NEXT_ASSEMBLY_USAGE_OCCURRENCE('{0}','{0}',$,{1},{2},$)", name, parent,
                           child));
  }

  std::string relationship(const std::string& first, const std::string& second,
                           const std::string& transformation) {
    return add(
        fmt::format("(REPRESENTATION_RELATIONSHIP('',$,{},{})"
                    "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({})"
                    "SHAPE_REPRESENTATION_RELATIONSHIP())",
                    first, second, transformation));
  }

  std::string transformation(const std::string& first, const std::string& second) {
    return add(fmt::format("ITEM_DEFINED_TRANSFORMATION('',$,{},{})", first, second));
  }

  void place(const std::string& used, const std::string& by_relationship) {
    add(fmt::format("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({},{})", by_relationship,
                    shape_of(used)));
  }

  /// One more definition of this id, with a ball for its shape.
  std::string namesake(const std::string& id, double radius) {
    parts_.erase(id);
    std::string definition = part(id);
    state(definition, representation(ball(radius)));
    return definition;
  }

  std::string text() const { return step_file(records_); }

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
  std::map<std::string, std::string> shapes_;
};

}  // namespace stepdb::testing
