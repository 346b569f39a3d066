# The two sources that the build writes.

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
