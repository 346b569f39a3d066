find_package(Catch2 REQUIRED)
list(APPEND CMAKE_MODULE_PATH ${Catch2_DIR})
include(Catch)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *_test.cpp support/*.cpp)
add_executable(stepdb_tests ${test_sources})
target_include_directories(stepdb_tests PRIVATE .)
target_link_libraries(stepdb_tests PRIVATE stepdb Catch2::Catch2)
# Test code only calls the library; optimizing it would cost more time than it saves.
target_compile_options(stepdb_tests PRIVATE -O0)
target_precompile_headers(stepdb_tests PRIVATE ${stepdb_common_headers} [["support/catch.hpp"]])
set_source_files_properties(support/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
add_dependencies(stepdb_tests stepdb_program)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "STEPDB_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";STEPDB_BINARY_DIR=\"${PROJECT_BINARY_DIR}\"")

# A skip is told by the exit status, which a failed check overrides; see support/main.cpp.
catch_discover_tests(stepdb_tests PROPERTIES
  ENVIRONMENT STEPDB_SKIP_STATUS=77 SKIP_RETURN_CODE 77 TIMEOUT 600)
