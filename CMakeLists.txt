cmake_minimum_required(VERSION 3.22)
project(stepdb VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "A STEP (ISO 10303) repository in one SQLite file")

# Under add_subdirectory(), only what the parent links is built, and in the parent's way.
option(STEPDB_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(STEPDB_WERROR "Treat warnings as errors" ${PROJECT_IS_TOP_LEVEL})
option(STEPDB_INSTALL "Install the program and the library" ${PROJECT_IS_TOP_LEVEL})
option(STEPDB_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(STEPDB_WERROR)
  add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports these inside std::string and std::optional, in correct code.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()
if(STEPDB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/dependencies.cmake)
include(cmake/generate.cmake)

# Parsing these would be a third of the build. The linter runs without them, and so finds any
# #include that a file lacks.
set(stepdb_common_headers <algorithm> <array> <chrono> <deque> <filesystem> <functional> <map>
  <memory> <optional> <set> <span> <string> <unordered_map> <unordered_set> <variant> <vector>
  <fmt/format.h>)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|shape/occt|shape/protocol)/")
# What both the library and the shape module need.
file(GLOB protocol_sources CONFIGURE_DEPENDS src/shape/protocol/*.cpp)
add_library(stepdb_protocol OBJECT ${protocol_sources})
target_include_directories(stepdb_protocol PRIVATE src)
target_link_libraries(stepdb_protocol PRIVATE cereal::cereal)
stepdb_embed_files(embedded_source migrations/*.sql schema_sql/*.sql schema_sql/*.exp
  src/*.css src/*.js src/*.html src/*.txt)
stepdb_embed_viewer_library(viewer_library_source)
stepdb_compile_tinygltf(tinygltf_source)
add_library(stepdb STATIC ${library_sources} ${embedded_source} ${viewer_library_source}
  ${tinygltf_source}
  $<TARGET_OBJECTS:stepdb_protocol>)
add_library(stepdb::stepdb ALIAS stepdb)
target_compile_features(stepdb PUBLIC cxx_std_20)
target_include_directories(stepdb PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(stepdb PUBLIC ${stepdb_dependencies})
target_include_directories(stepdb SYSTEM PRIVATE ${utf8proc_INCLUDE_DIRS} ${STB_INCLUDE_DIR}
  ${TINYGLTF_INCLUDE_DIR})
# The library writes glTF to memory, and with no images.
target_compile_definitions(stepdb PRIVATE TINYGLTF_NO_FS TINYGLTF_NO_STB_IMAGE
  TINYGLTF_NO_STB_IMAGE_WRITE TINYGLTF_NO_EXTERNAL_IMAGE)
target_precompile_headers(stepdb PRIVATE ${stepdb_common_headers})
set_source_files_properties(src/base/version.cpp PROPERTIES
  COMPILE_DEFINITIONS STEPDB_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/cli/*.cpp)
stepdb_list_commands(command_list_source)
add_executable(stepdb_program ${program_sources} ${command_list_source})
set_target_properties(stepdb_program PROPERTIES OUTPUT_NAME stepdb)
target_link_libraries(stepdb_program PRIVATE stepdb CLI11::CLI11 PkgConfig::httplib)
target_precompile_headers(stepdb_program PRIVATE ${stepdb_common_headers})
# The commands only parse options and print, so they are built for size, which compiles sooner.
target_compile_options(stepdb_program PRIVATE $<$<CONFIG:Release>:-Os>)

include(cmake/shape_module.cmake)
if(STEPDB_INSTALL)
  include(cmake/install.cmake)
elseif(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(stepdb_program PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/benchmark.cmake OPTIONAL)
  include(cmake/fuzz.cmake OPTIONAL)
endif()

if(STEPDB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/unity.cmake)
