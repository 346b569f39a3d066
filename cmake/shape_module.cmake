# stepdb-shape, the one program that links Open CASCADE. The library starts it when it needs it.
option(STEPDB_SHAPE_MODULE "Build the module that checks, measures and meshes geometry" ON)

include(GNUInstallDirs)
set(module_folder ${CMAKE_INSTALL_LIBEXECDIR}/stepdb)
file(RELATIVE_PATH module_from_program ${CMAKE_INSTALL_FULL_BINDIR}
  ${CMAKE_INSTALL_FULL_LIBEXECDIR}/stepdb)
set_property(SOURCE src/shape/module.cpp PROPERTY COMPILE_DEFINITIONS
  STEPDB_MODULE_FROM_PROGRAM="${module_from_program}"
  STEPDB_INSTALLED_PROGRAM_FOLDER="${CMAKE_INSTALL_FULL_BINDIR}")

# Open CASCADE's own CMake package asks for all of its modules, so only these are looked for.
find_path(OCCT_INCLUDE_DIR ShapeFix_Face.hxx PATH_SUFFIXES opencascade)
if(NOT STEPDB_SHAPE_MODULE)
  return()
elseif(NOT OCCT_INCLUDE_DIR)
  message(WARNING "Open CASCADE is missing, so geometry will be reported as not checked")
  return()
endif()

file(GLOB module_sources CONFIGURE_DEPENDS src/shape/occt/*.cpp)
add_executable(stepdb_shape ${module_sources} $<TARGET_OBJECTS:stepdb_protocol>)
# Beside the programs of a parent project too, which is where the library looks first.
set_target_properties(stepdb_shape PROPERTIES OUTPUT_NAME stepdb-shape
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR})
target_include_directories(stepdb_shape PRIVATE src)
target_include_directories(stepdb_shape SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
foreach(toolkit TKMesh TKShHealing TKTopAlgo TKBRep TKGeomBase TKG3d TKG2d TKMath TKernel)
  find_library(OCCT_${toolkit} ${toolkit} REQUIRED)
  target_link_libraries(stepdb_shape PRIVATE ${OCCT_${toolkit}})
endforeach()
add_dependencies(stepdb_program stepdb_shape)
if(STEPDB_INSTALL)
  install(TARGETS stepdb_shape DESTINATION ${module_folder})
endif()
