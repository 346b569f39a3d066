#pragma once

#include <string>

#include "support/core.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {

/// samples/mount.step with other records. Those that the tests lean on:
///
///   #5 millimetre, #6 radian, #17 context, #556 shape, #574 product_definition_shape
///   #592 seat (face #547), #594 top (#553), #596 bore (#201, #213), #608 the bolt holes
///   #626, #628, #630 datums A, B, C; #669 the datum system A, with its compartment #668
///   #632 the bore's size, with the fit #635, the value #636 and the representation #638
///   #652 the thickness, with the bounds #653 and #654, the value #656 and the representation #658
///   #666 the seat's flatness, of #665; #670 the top's parallelism; #686 the dowel hole's position
inline std::string mount_with(std::string_view records) {
  return with_records(contents_of(source_path("samples/mount.step")), records);
}

/// A length in millimetres that a dimension's representation can list.
inline std::string length_item(const std::string& number, const std::string& value,
                               const std::string& name) {
  return number + "=MEASURE_REPRESENTATION_ITEM('" + name + "',LENGTH_MEASURE(" + value + "),#5);";
}

/// Gives the thickness's value, #656, this qualifier.
inline std::string thickness_qualified_by(const std::string& qualifier) {
  return "#656=(MEASURE_REPRESENTATION_ITEM()MEASURE_WITH_UNIT(LENGTH_MEASURE(12.259),#5)"
         "QUALIFIED_REPRESENTATION_ITEM((#890))REPRESENTATION_ITEM('nominal value'));#890=" +
         qualifier + ';';
}

/// #880 is an inch.
inline const std::string inch_unit =
    "#880=(CONVERSION_BASED_UNIT('INCH',#881)LENGTH_UNIT()NAMED_UNIT(#882));"
    "#881=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#5);"
    "#882=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);";

/// #870 is the circle target A1, on the seat.
inline const std::string placed_target =
    "#870=PLACED_DATUM_TARGET_FEATURE('','circle',#574,.T.,'1');"
    "#871=SHAPE_ASPECT_RELATIONSHIP('',$,#870,#626);#872=PROPERTY_DEFINITION('',$,#870);"
    "#873=SHAPE_DEFINITION_REPRESENTATION(#872,#874);"
    "#874=SHAPE_REPRESENTATION_WITH_PARAMETERS('',(#21,#875),#17);"
    "#875=MEASURE_REPRESENTATION_ITEM('target diameter',LENGTH_MEASURE(8.),#5);"
    "#876=FEATURE_FOR_DATUM_TARGET_RELATIONSHIP('',$,#592,#870);";

/// #850 is a global draughting model, and #860 a view of it. Both show #852, the graphic of the
/// seat's flatness.
inline const std::string saved_view =
    "#850=DRAUGHTING_MODEL('',(#851,#857),#17);#851=ANNOTATION_PLANE('',(),#546,(#852));"
    "#852=DRAUGHTING_CALLOUT('flat',(#853));#853=ANNOTATION_CURVE_OCCURRENCE('',(),#854);"
    "#854=GEOMETRIC_CURVE_SET('',());#855=DRAUGHTING_MODEL_ITEM_ASSOCIATION("
    "'PMI representation to presentation link',$,#666,#850,#852);"
    "#856=REPRESENTATION_MAP(#21,#556);#857=MAPPED_ITEM('',#856,#21);"
    "#860=DRAUGHTING_MODEL('front',(#861,#852,#857),#17);#861=CAMERA_MODEL_D3('front',#21,$);"
    "#862=MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#860,#850);";

}  // namespace stepdb::testing
