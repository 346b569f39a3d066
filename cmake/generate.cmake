# The sources that the build writes.

# Compiles the text files that match the patterns into the library (see base/embedded.hpp).
function(stepdb_embed_files result)
  file(GLOB_RECURSE paths CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${ARGN})
  list(SORT paths)
  set(entries "")
  foreach(path IN LISTS paths)
    file(READ ${path} text)
    string(APPEND entries "    {\"${path}\", R\"embedded(${text})embedded\"sv},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${paths})
  configure_file(cmake/embedded.cpp.in generated/embedded.cpp @ONLY)
  set(${result} ${PROJECT_BINARY_DIR}/generated/embedded.cpp PARENT_SCOPE)
endfunction()

# Lists the commands: each src/cli/commands/NAME.cpp defines NAME_command().
function(stepdb_list_commands result)
  file(GLOB paths CONFIGURE_DEPENDS src/cli/commands/*.cpp)
  set(declarations "")
  set(calls "")
  foreach(path IN LISTS paths)
    get_filename_component(name ${path} NAME_WE)
    string(APPEND declarations "Command ${name}_command();\n")
    string(APPEND calls "${name}_command(), ")
  endforeach()
  configure_file(cmake/commands.cpp.in generated/commands.cpp @ONLY)
  set(${result} ${PROJECT_BINARY_DIR}/generated/commands.cpp PARENT_SCOPE)
endfunction()

# Compiles three.js and its orbit controls into the library (see pages/assets.hpp).
function(stepdb_embed_viewer_library result)
  file(READ ${THREE_JS_DIR}/build/three.min.js three)
  file(READ ${THREE_JS_DIR}/examples/js/controls/OrbitControls.js controls)
  # Its licence asks that every copy carry the notice, and Debian keeps that apart.
  find_file(THREE_JS_NOTICE NAMES LICENSE copyright
    PATHS ${THREE_JS_DIR} /usr/share/doc/libjs-three NO_DEFAULT_PATH)
  set(notice "")
  if(THREE_JS_NOTICE)
    file(READ ${THREE_JS_NOTICE} licences)
    string(REGEX MATCH "Permission is hereby granted[^:]+:[^:]+DEALINGS IN[ \n]+THE[ \n]+SOFTWARE"
      notice "${licences}")
  endif()
  configure_file(cmake/viewer_library.cpp.in generated/viewer_library.cpp @ONLY)
  set(${result} ${PROJECT_BINARY_DIR}/generated/viewer_library.cpp PARENT_SCOPE)
endfunction()

# tinygltf is one header, of which one source has to hold the code. It only turns a few lists into
# JSON, so it is not optimized, which would take three times as long.
function(stepdb_compile_tinygltf result)
  set(source ${PROJECT_BINARY_DIR}/generated/tinygltf.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "#define TINYGLTF_IMPLEMENTATION
#define TINYGLTF_NO_INCLUDE_JSON
#include <fstream>
#include <nlohmann/json.hpp>
#include <tiny_gltf.h>
")
  set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS "-O0;-w"
    SKIP_PRECOMPILE_HEADERS ON)
  set(${result} ${source} PARENT_SCOPE)
endfunction()
