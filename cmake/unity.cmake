# With CMAKE_UNITY_BUILD, which the scripts of tools/ set, each stage is one translation unit. Most of
# a small file's cost is the standard library's templates, which a stage then pays once. So no two
# files of a stage may define the same file-local name. The largest stages, and the tests, have a unit
# for each folder, which keeps every core busy.
function(stepdb_unite_folders target)
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "/generated/|TARGET_OBJECTS|/tests/support/main\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    if(NOT folder MATCHES "^src/(rules|cli/commands|cli/server|shape/occt)")
      string(REGEX REPLACE "^(src/[^/]+)/.*" "\\1" folder ${folder})
    endif()
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  # Neither is a fault where it comes of joining files.
  target_compile_options(${target} PRIVATE -Wno-shadow
    $<$<CXX_COMPILER_ID:GNU>:-Wshadow=local -Wno-subobject-linkage>)
endfunction()

foreach(target stepdb stepdb_program stepdb_protocol stepdb_shape stepdb_tests)
  if(TARGET ${target})
    stepdb_unite_folders(${target})
  endif()
endforeach()
